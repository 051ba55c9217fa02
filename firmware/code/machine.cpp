#include "mepcheck/firmware/code/machine.hpp"

#include <algorithm>

#include "mepcheck/firmware/code/execute.hpp"
#include "mepcheck/firmware/code/influence.hpp"
#include "mepcheck/firmware/code/writes.hpp"

namespace mepcheck::firmware {
namespace {

constexpr unsigned kArgumentBits = 32;

/// The fields of `global`, and a field of one byte for each byte that they leave out.
std::vector<Field> covering_fields(const Global& global) {
  std::vector<Field> fields;
  auto named = global.fields.begin();
  for (std::uint32_t offset = 0; offset < global.bytes.size(); offset += fields.back().size) {
    if (named != global.fields.end() && named->offset == offset) {
      fields.push_back(*named++);
    } else {
      fields.push_back({global.name + "+" + std::to_string(offset), offset, 1});
    }
  }
  return fields;
}

bool touches(const std::set<Address>& bytes, Address address, std::uint32_t size) {
  const auto first = bytes.lower_bound(address);
  return first != bytes.end() && *first < address + size;
}

class MachineBuilder {
 public:
  MachineBuilder(const Program& program, const Configuration& configuration, const Budget& budget)
      : program_(program), budget_(budget), m_{configuration}, terms_(m_.terms), initialised_(program, terms_) {
    m_.now = terms_.input(configuration.counter_bits);
    m_.port = terms_.input(kArgumentBits, configuration.ports - 1);
    m_.variables = {{"(alarm)", terms_.input(configuration.counter_bits)},
                    {"(counter at power-on)", terms_.input(configuration.counter_bits)}};
  }

  Machine build() {
    const Function& on_alarm = program_.defined("mep_on_alarm");
    const Function& on_signal = program_.defined("mep_on_signal");
    const Configuration& c = m_.configuration;
    const auto word = [&](Bits value) { return terms_.constant(value, kArgumentBits); };
    m_.init = run(program_.defined("mep_init"), {word(c.tau0), word(c.tau2), word(c.ports)},
                  m_.variables[Machine::kBoot].term, initialised_);

    // If running the handlers shows a store that the analysis of their text has missed, that variable joins the state
    // too. So in the end the handlers store to nothing else.
    Writes writes = writes_of(program_, initialised_, terms_);
    std::set<Address>& written = writes.possibly;
    for (bool complete = false; !complete;) {
      const Memory any_state = with_variables(written);
      m_.on_alarm = run_from(any_state, on_alarm, {});
      m_.on_signal = run_from(any_state, on_signal, {m_.port});
      const std::size_t before = written.size();
      for (const Handler* handler : {&m_.on_alarm, &m_.on_signal})
        written.insert(handler->outcome.stored.begin(), handler->outcome.stored.end());
      complete = written.size() == before;
    }
    m_.init.next = next_state(m_.init.outcome, initialised_);
    m_.doubt = doubt_about(writes);
    mark_what_matters();
    mark_timing_bits();
    mark_doubtful_bits(writes);
    for (Handler* handler : {&m_.init, &m_.on_alarm, &m_.on_signal}) list_terms(*handler);
    list_settings(written);
    return std::move(m_);
  }

 private:
  Handler run(const Function& function, const std::vector<Term>& arguments, Term now, Memory& memory) {
    const BoardTerms board{now, m_.variables[Machine::kAlarm].term, m_.configuration.ports};
    Handler handler{function.name, execute(program_, function, arguments, board, terms_, memory, budget_)};
    handler.triggers = terms_.truth(false);
    handler.sends_to_all = terms_.truth(true);
    for (const Term count : handler.outcome.sends) {
      handler.triggers = terms_.either(handler.triggers, terms_.negation(terms_.equals(count, 0)));
      handler.sends_to_all = terms_.both(handler.sends_to_all, terms_.equals(count, 1));
    }
    return handler;
  }

  Handler run_from(Memory memory, const Function& function, const std::vector<Term>& arguments) {
    Handler handler = run(function, arguments, m_.now, memory);
    handler.next = next_state(handler.outcome, memory);
    return handler;
  }

  /// Calls `visit(address, field)` for each field of each variable that is not constant.
  template <class Visitor>
  void for_each_field(Visitor visit) const {
    for (std::uint32_t i = 0; i < program_.globals.size(); ++i) {
      if (program_.globals[i].constant) continue;
      for (const Field& field : covering_fields(program_.globals[i]))
        visit(slot_address(kFirstGlobalSlot + i) + field.offset, field);
    }
  }

  /// A trace names the variables, but static ones may share a name.
  [[nodiscard]] std::string unique_name(const std::string& name) {
    const int earlier = names_[name]++;
    return earlier == 0 ? name : name + "#" + std::to_string(earlier + 1);
  }

  /// Memory as `mep_init` leaves it, but with anything in each field that is `written`.
  Memory with_variables(const std::set<Address>& written) {
    m_.variables.resize(Machine::kBoot + 1);
    addresses_.clear();
    names_.clear();
    Memory memory = initialised_;
    for_each_field([&](Address address, const Field& field) {
      if (!touches(written, address, field.size)) return;
      m_.variables.push_back({unique_name(field.name), terms_.input(8 * field.size)});
      addresses_.push_back(address);
      memory.store(address, m_.variables.back().term);
    });
    return memory;
  }

  [[nodiscard]] std::vector<Term> next_state(const Outcome& outcome, const Memory& memory) const {
    std::vector<Term> next{outcome.alarm, m_.variables[Machine::kBoot].term};
    for (const Address address : addresses_) next.push_back(memory.load(address, m_.width(next.size()) / 8));
    return next;
  }

  /// A byte that is taken to keep its value may not do so if its address is given away. That matters once it is read.
  [[nodiscard]] std::optional<Fault> doubt_about(const Writes& writes) const {
    for (const Handler* handler : {&m_.on_alarm, &m_.on_signal}) {
      for (const Address address : handler->outcome.loaded) {
        const Global& variable = program_.globals[slot_of(address) - kFirstGlobalSlot];
        const auto given = writes.given_away.find(&variable);
        if (variable.constant || writes.possibly.contains(address) || given == writes.given_away.end()) continue;
        return Fault{Fault::kUnmodelled, terms_.truth(true), "an address that may be used to write to " + variable.name,
                     given->second};
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<Term> mattering_terms(const Handler& handler) const {
    std::vector<Term> roots = visible_terms(handler);
    for (std::size_t i = 0; i < m_.variables.size(); ++i) {
      if (m_.variables[i].matters) roots.push_back(handler.next[i]);
    }
    return roots;
  }

  /// Marks the alarm, whatever bears on the signals, and whatever bears on the next value of a marked variable.
  void mark_what_matters() {
    m_.variables[Machine::kAlarm].matters = true;
    for (bool grew = true; grew;) {
      grew = false;
      for (const Handler* handler : {&m_.on_alarm, &m_.on_signal}) {
        const std::vector<Term> cone = terms_.cone(mattering_terms(*handler));
        for (Variable& variable : m_.variables) {
          if (variable.matters || !std::ranges::binary_search(cone, variable.term)) continue;
          variable.matters = true;
          grew = true;
        }
      }
    }
  }

  /// The same for the alarm's handler alone, and bit by bit.
  void mark_timing_bits() {
    std::vector<Bits> needed(terms_.size());
    for (const Term term : visible_terms(m_.on_alarm)) needed[term] = mask_of(terms_.width(term));
    needed[m_.variables[Machine::kAlarm].term] = m_.counter_mask();
    for (bool grew = true; grew;) {
      grew = false;
      spread_to_operands(terms_, needed);
      for (std::size_t i = 0; i < m_.variables.size(); ++i) {
        Variable& variable = m_.variables[i];
        grew = grew || needed[variable.term] != variable.timing_bits;
        variable.timing_bits = needed[variable.term];
        needed[m_.on_alarm.next[i]] |= variable.timing_bits;
      }
    }
  }

  void mark_doubtful_bits(const Writes& writes) {
    const auto is_written = [&](Address byte) {
      const bool seen = m_.on_alarm.outcome.stored.contains(byte) || m_.on_signal.outcome.stored.contains(byte);
      return writes.surely.contains(byte) || (seen && writes.outside_init.contains(byte));
    };
    for (std::size_t own = 0; own < addresses_.size(); ++own) {
      const std::size_t i = Machine::kBoot + 1 + own;
      Variable& variable = m_.variables[i];
      const std::optional<Bits> kept = terms_.known(m_.init.next[i]);
      // A store to one bit-field rewrites its neighbours too.
      const bool shares_a_word = variable.name.find(":bits") != std::string::npos;
      for (std::uint32_t byte = 0; kept && byte < m_.width(i) / 8; ++byte) {
        if (shares_a_word || !is_written(addresses_[own] + byte)) variable.doubtful_bits |= mask_of(8) << (8 * byte);
      }
      variable.kept_value = kept.value_or(0) & variable.doubtful_bits;
    }
  }

  [[nodiscard]] bool needs_statistics(Term term) const {
    const std::vector<Term> cone = terms_.cone({term});
    return std::ranges::any_of(m_.variables, [&](const Variable& variable) {
      return !variable.matters && std::ranges::binary_search(cone, variable.term);
    });
  }

  void list_terms(Handler& handler) const {
    const std::vector<Fault>& faults = handler.outcome.faults;
    for (std::size_t fault = 0; fault < faults.size(); ++fault) {
      if (faults[fault].kind == Fault::kUnmodelled && !needs_statistics(faults[fault].when))
        handler.watched.push_back(fault);
    }
    std::vector<Term> roots = mattering_terms(handler);
    handler.behaviour = terms_.cone(roots);
    roots.insert(roots.end(), handler.next.begin(), handler.next.end());
    for (const Fault& fault : handler.outcome.faults) roots.push_back(fault.when);
    handler.everything = terms_.cone(roots);
  }

  void list_settings(const std::set<Address>& written) {
    for_each_field([&](Address address, const Field& field) {
      if (touches(written, address, field.size) || !touches(m_.init.outcome.stored, address, field.size)) return;
      if (const auto value = terms_.known(initialised_.load(address, field.size)))
        m_.settings.emplace_back(field.name, *value);
    });
  }

  const Program& program_;
  const Budget& budget_;
  Machine m_;
  Terms& terms_;
  Memory initialised_;
  std::vector<Address> addresses_;  // of the code's own variables
  std::map<std::string, int> names_;
};

}  // namespace

std::vector<Term> visible_terms(const Handler& handler) {
  std::vector<Term> visible = handler.outcome.sends;
  visible.insert(visible.end(), {handler.triggers, handler.sends_to_all, handler.outcome.sets_alarm});
  for (const std::size_t fault : handler.watched) visible.push_back(handler.outcome.faults[fault].when);
  return visible;
}

Machine build_machine(const Program& program, const Configuration& configuration, const Budget& budget) {
  return MachineBuilder(program, configuration, budget).build();
}

}  // namespace mepcheck::firmware
