// The memory of one way through the code. Every byte is a term, and copies share what neither has changed.
#pragma once

#include <memory>
#include <vector>

#include "mepcheck/firmware/code/program.hpp"

namespace mepcheck::firmware {

class Memory {
 public:
  /// The program's variables, with their initial values.
  Memory(const Program& program, Terms& terms);

  /// A new object on the stack, in a slot that is free. `unset` is the value of each byte until it is stored to.
  void push(std::uint32_t slot, const std::vector<Term>& unset);
  /// As if nothing had been stored to the object.
  void forget(std::uint32_t slot) { own_object(slot).was_set = terms_->truth(false); }
  [[nodiscard]] bool is_live(std::uint32_t slot) const { return find(slot) != nullptr; }
  [[nodiscard]] std::size_t stack_depth() const { return stack_.size(); }
  void pop_to(std::size_t depth) { stack_.resize(depth); }

  /// Zero if the slot holds no live object.
  [[nodiscard]] std::uint32_t size_of(std::uint32_t slot) const;
  /// Whether `bytes` from `address` on lie within one live object.
  [[nodiscard]] bool holds(Address address, std::uint32_t bytes) const;
  [[nodiscard]] std::vector<std::uint32_t> live_slots() const;

  /// The value has a whole number of bytes, the lowest first.
  [[nodiscard]] Term load(Address address, std::uint32_t bytes) const;
  void store(Address address, Term value);
  /// Whether anything has been stored to the object in `slot`.
  [[nodiscard]] Term was_set(std::uint32_t slot) const { return object(slot).was_set; }
  /// The same as `memmove`.
  void copy(Address to, Address from, std::uint32_t bytes);

  /// This memory where `condition` holds, and `other` elsewhere.
  void join(Term condition, const Memory& other);
  /// Whether the two are the same terms throughout.
  bool operator==(const Memory& other) const;

 private:
  /// A byte remembers the value that it is part of, so that loading that value again gives the very same term.
  struct Byte {
    Term whole;
    std::uint32_t place;
    bool operator==(const Byte&) const = default;
  };
  struct Object {
    std::vector<Byte> bytes;
    Term was_set;
    std::uint32_t slot = 0;  // on the stack
    bool operator==(const Object&) const = default;
  };
  using Objects = std::vector<std::shared_ptr<Object>>;

  [[nodiscard]] const std::shared_ptr<Object>* find(std::uint32_t slot) const;
  [[nodiscard]] const Object& object(std::uint32_t slot) const { return **find(slot); }
  Object& own_object(std::uint32_t slot);
  /// The number of bytes of the value that lies whole at `offset`, or else 1.
  [[nodiscard]] std::uint32_t run_at(const Object& object, std::uint32_t offset) const;
  void join_object(std::uint32_t slot, Term condition, const Memory& other);

  Terms* terms_;
  Objects globals_, stack_;
};

}  // namespace mepcheck::firmware
