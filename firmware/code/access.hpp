// Loads and stores through pointers that depend on the state.
//
// Each pointer has a list of the addresses that it can hold, which is worked out from how it was made. An access then
// selects among those. The list need not be complete for that to be sound: an address that is not on it is a fault.
#pragma once

#include <map>

#include "mepcheck/firmware/code/memory.hpp"
#include "mepcheck/firmware/code/outcome.hpp"

namespace mepcheck::firmware {

/// One way through the code: when it is taken, and what memory then holds.
struct Way {
  Term guard;
  Memory memory;
};

class Accesses {
 public:
  Accesses(const Program& program, Terms& terms, Outcome& outcome)
      : program_(program), terms_(terms), outcome_(outcome) {}

  /// Notes a fault of `way` where `condition` holds. The way ends if it always does.
  void fault(Way& way, Term condition, Fault::Kind kind, const std::string& what, const Instruction& at);

  Term allocate(Way& way, const Instruction& at);
  /// The local at `address` is as it was when it was allocated.
  void forget(Way& way, Address address);
  Term index(Way& way, Term base, Term index, const Instruction& at);
  Term load(Way& way, Term pointer, const Instruction& at);
  void store(Way& way, Term pointer, Term value, const Instruction& at);
  void copy(Way& way, Term to, Term from, Term bytes, const Instruction& at);
  void fill(Way& way, Term to, Term value, Term bytes, const Instruction& at);

  /// The addresses that `pointer` is known to be able to hold.
  const std::set<Address>& addresses(Term pointer);

 private:
  struct Access {
    std::uint32_t bytes, alignment;
    bool writes;
  };

  /// The addresses of `pointer` that `access` may use. Any other value of it is a fault.
  std::vector<Address> usable(Way& way, Term pointer, Access access, const Instruction& at);
  [[nodiscard]] bool is_usable(const Way& way, Address address, Access access) const;
  Term within_objects(const Way& way, Term pointer, Access access);
  void require_value(Way& way, Term pointer, Address address, const Instruction& at);
  std::optional<std::uint32_t> known_length(Way& way, Term bytes, const Instruction& at);

  const Program& program_;
  Terms& terms_;
  Outcome& outcome_;
  std::map<Term, std::set<Address>> addresses_;
  std::map<std::uint32_t, std::string> local_kinds_;  // by slot
  std::uint32_t last_slot_ = kFirstStackSlot;
};

}  // namespace mepcheck::firmware
