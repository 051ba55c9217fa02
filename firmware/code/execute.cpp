// Symbolic execution that takes both ways of a branch, and joins them where they meet.
//
// Each way has a guard, and the guards of all ways in progress exclude each other. So in any one state exactly one way
// is the real one, and a value that selects by guards is the real value. That holds in whatever order the ways advance.
// Taking the earliest block first merely lets them meet before they go on, which keeps the terms small.
//
// Loops are unrolled. One that may still go on after the limit is a fault of the kind `kUnmodelled`, so a proof must
// show that no state gets there. One that comes back to its start with all memory unchanged can only do so again.
#include "mepcheck/firmware/code/execute.hpp"

#include <algorithm>

#include "mepcheck/firmware/code/access.hpp"
#include "mepcheck/model/support/error.hpp"

namespace mepcheck::firmware {
namespace {

/// Turns of a loop whose end depends on the state: enough to count through a byte.
constexpr int kMostOpenTurns = 260;
constexpr long kMostInstructions = 3'000'000;
constexpr long kInstructionsBetweenChecks = 4096;
constexpr int kDeepestCalls = 40;

/// LLVM's operations, as ours. A comparison may swap its operands, and negate its result.
struct Operation {
  Op op;
  bool swaps = false, negates = false;
};

const std::map<std::string, Operation>& operations() {
  static const std::map<std::string, Operation> table{{"add", {Op::add}},
                                                      {"sub", {Op::sub}},
                                                      {"mul", {Op::mul}},
                                                      {"udiv", {Op::udiv}},
                                                      {"sdiv", {Op::sdiv}},
                                                      {"urem", {Op::urem}},
                                                      {"srem", {Op::srem}},
                                                      {"shl", {Op::shl}},
                                                      {"lshr", {Op::lshr}},
                                                      {"ashr", {Op::ashr}},
                                                      {"and", {Op::bit_and}},
                                                      {"or", {Op::bit_or}},
                                                      {"xor", {Op::bit_xor}},
                                                      {"zext", {Op::zext}},
                                                      {"sext", {Op::sext}},
                                                      {"trunc", {Op::trunc}},
                                                      {"select", {Op::select}},
                                                      {"eq", {Op::eq}},
                                                      {"ne", {Op::eq, false, true}},
                                                      {"ult", {Op::ult}},
                                                      {"ugt", {Op::ult, true}},
                                                      {"uge", {Op::ult, false, true}},
                                                      {"ule", {Op::ult, true, true}},
                                                      {"slt", {Op::slt}},
                                                      {"sgt", {Op::slt, true}},
                                                      {"sge", {Op::slt, false, true}},
                                                      {"sle", {Op::slt, true, true}}};
  return table;
}

/// A way at its return, or all of them joined.
struct Returned {
  Way way;
  std::vector<Term> values;
};

/// One call of a function.
struct Frame {
  struct Waiting {
    Way way;
    /// For each loop, the turn that the way has come from, unless it has joined ways of different turns.
    std::map<std::size_t, long> turns;
  };
  struct Loop {
    long turn = 0;
    int open_turns = 0;
    std::optional<Way> at_start;
  };

  const Function& function;
  std::vector<Term> registers;
  /// By priority and block. A way that jumps back waits until the rest of its loop has been run.
  std::map<std::pair<std::size_t, std::size_t>, Waiting> waiting;
  std::map<std::size_t, std::size_t> loop_ends;  // by first block
  std::map<std::size_t, Loop> loops;
  std::optional<Returned> returned;
};

class Executor {
 public:
  Executor(const Program& program, const BoardTerms& board, Terms& terms, const Budget& budget)
      : program_(program), board_(board), terms_(terms), budget_(budget), accesses_(program, terms, outcome_) {
    outcome_.sends.assign(board.ports, terms.constant(0, kSendCountBits));
    outcome_.sets_alarm = terms.truth(false);
    outcome_.alarm = board.alarm;
  }

  Outcome run(const Function& handler, const std::vector<Term>& arguments, Memory& memory) {
    Returned end = call({terms_.truth(true), memory}, handler, arguments);
    memory = std::move(end.way.memory);
    return std::move(outcome_);
  }

 private:
  [[nodiscard]] bool has_ended(const Way& way) const { return terms_.is(way.guard, 0); }

  void end_in_fault(Way& way, Fault::Kind kind, const std::string& what, const Instruction& at) {
    accesses_.fault(way, terms_.truth(true), kind, what, at);
  }

  void join_ways(Way& way, const Way& other) {
    way.memory.join(way.guard, other.memory);
    way.guard = terms_.either(way.guard, other.guard);
  }

  void join_returned(std::optional<Returned>& all, Returned one) {
    if (has_ended(one.way)) return;
    if (all) {
      for (std::size_t i = 0; i < one.values.size(); ++i)
        one.values[i] = terms_.select(one.way.guard, one.values[i], all->values.at(i));
      join_ways(one.way, all->way);
    }
    all = std::move(one);
  }

  Returned call(Way way, const Function& function, const std::vector<Term>& arguments) {
    Returned never{{terms_.truth(false), way.memory}};
    const std::size_t stack_depth = way.memory.stack_depth();
    Frame frame{function, std::vector<Term>(function.registers)};
    for (std::size_t i = 0; i < arguments.size(); ++i) frame.registers[function.parameters.at(i).number] = arguments[i];
    for (std::size_t block = 0; block < function.blocks.size(); ++block) {
      for (const std::size_t target : function.blocks[block].back().targets) {
        if (target <= block) frame.loop_ends[target] = block;
      }
    }
    frame.waiting.emplace(std::pair(0, 0), Frame::Waiting{std::move(way)});
    ++depth_;
    while (!frame.waiting.empty()) {
      auto next = frame.waiting.extract(frame.waiting.begin());
      const auto [priority, block] = next.key();
      if (frame.loop_ends.contains(block)) start_turn(frame, block, priority != 2 * block, next.mapped());
      run_block(frame, block, std::move(next.mapped()));
    }
    --depth_;
    if (!frame.returned) return never;
    frame.returned->way.memory.pop_to(stack_depth);
    return std::move(*frame.returned);
  }

  void start_turn(Frame& frame, std::size_t block, bool again, Frame::Waiting& waiting) {
    Frame::Loop& loop = frame.loops[block];
    const Instruction& at = frame.function.blocks[block].back();
    const bool from_last_turn = again && waiting.turns.contains(block) && waiting.turns.at(block) == loop.turn;
    if (from_last_turn && waiting.way.memory == loop.at_start.value().memory)
      end_in_fault(waiting.way, Fault::kNeverReturns, "a loop that never ends", at);
    if (!again) loop.open_turns = 0;
    if (again && loop.at_start && waiting.way.guard != loop.at_start->guard) ++loop.open_turns;
    if (loop.open_turns > kMostOpenTurns)
      end_in_fault(waiting.way, Fault::kUnmodelled,
                   fmt::format("a loop that may take more than {} turns", kMostOpenTurns), at);
    ++loop.turn;
    waiting.turns[block] = loop.turn;
    loop.at_start = waiting.way;
  }

  void run_block(Frame& frame, std::size_t block, Frame::Waiting waiting) {
    for (const Instruction& at : frame.function.blocks[block]) {
      if (++instructions_ % kInstructionsBetweenChecks == 0) budget_.check();
      if (instructions_ > kMostInstructions)
        end_in_fault(waiting.way, Fault::kUnmodelled, fmt::format("a handler of more than {} steps", kMostInstructions),
                     at);
      if (has_ended(waiting.way)) return;
      std::vector<Term> operands;
      for (const Operand& operand : at.operands) {
        const bool constant = operand.number == Operand::kConstant;
        operands.push_back(constant ? terms_.constant(operand.value, operand.width) : frame.registers[operand.number]);
      }
      note_visit(waiting.way, at);
      if (at.code == Code::jump) return jump(frame, block, std::move(waiting), operands, at);
      if (at.code == Code::leave) return join_returned(frame.returned, {std::move(waiting.way), operands});
      const std::vector<Term> results = perform(waiting.way, operands, at);
      if (has_ended(waiting.way)) return;
      for (std::size_t i = 0; i < at.results.size(); ++i) frame.registers[at.results[i].number] = results.at(i);
    }
  }

  void note_visit(const Way& way, const Instruction& at) {
    const bool telling = at.code == Code::call || at.code == Code::store || !at.targets.empty();
    if (!telling || (at.code == Code::jump && at.operands.empty())) return;
    std::vector<Visit>& visits = outcome_.visits;
    if (visits.empty() || visits.back().when != way.guard || visits.back().place != at.place)
      visits.push_back({way.guard, at.place});
  }

  std::vector<Term> perform(Way& way, const std::vector<Term>& operands, const Instruction& at) {
    switch (at.code) {
      case Code::compute:
        if (at.size > 0) require_one_object(way, operands, at);
        return {compute_term(operands, at)};
      case Code::forget:
        accesses_.forget(way, static_cast<Address>(terms_.known(operands[0]).value()));
        return {};
      case Code::allocate:
        return {accesses_.allocate(way, at)};
      case Code::index:
        return {accesses_.index(way, operands[0], operands[1], at)};
      case Code::load:
        return {accesses_.load(way, operands[0], at)};
      case Code::store:
        accesses_.store(way, operands[0], operands[1], at);
        return {};
      case Code::copy:
        accesses_.copy(way, operands[0], operands[1], operands[2], at);
        return {};
      case Code::fill:
        accesses_.fill(way, operands[0], operands[1], operands[2], at);
        return {};
      case Code::call:
        return call_through(way, operands[0], {operands.begin() + 1, operands.end()}, at);
      case Code::undefined:
      case Code::unmodelled:
        end_in_fault(way, at.code == Code::undefined ? Fault::kUndefined : Fault::kUnmodelled, at.text, at);
        return {};
      case Code::jump:
      case Code::leave:
        break;
    }
    throw InternalError("the end of a block is no instruction to perform");
  }

  void require_one_object(Way& way, const std::vector<Term>& pointers, const Instruction& at) {
    const Term difference = terms_.binary(Op::bit_xor, pointers.at(0), pointers.at(1));
    const Term apart = terms_.binary(Op::ult, terms_.constant(slot_address(1) - 1, kPointerBits), difference);
    accesses_.fault(way, apart, Fault::kUndefined, "an order or a difference of pointers to different variables", at);
  }

  Term compute_term(const std::vector<Term>& operands, const Instruction& at) {
    const auto [op, swaps, negates] = operations().at(at.text);
    if (op == Op::select) return terms_.select(operands[0], operands[1], operands[2]);
    if (operands.size() == 1) return terms_.resized(operands[0], at.results[0].width, op);
    const Term result = terms_.binary(op, operands[swaps ? 1 : 0], operands[swaps ? 0 : 1]);
    return negates ? terms_.negation(result) : result;
  }

  void jump(Frame& frame, std::size_t block, Frame::Waiting from, std::vector<Term> conditions, const Instruction& at) {
    Term none = terms_.truth(true);
    for (const Term condition : conditions) none = terms_.both(none, terms_.negation(condition));
    conditions.push_back(none);
    // One of Clang's checks. Noting its fault here leaves the guard as it is, so that ways still meet cleanly.
    for (std::size_t side = 0; at.targets.size() == 2 && side < 2; ++side) {
      const Instruction& first = frame.function.blocks[at.targets[side]].front();
      if (first.code != Code::undefined) continue;
      accesses_.fault(from.way, conditions[side], Fault::kUndefined, first.text, first);
      return wait(frame, block, at.targets[1 - side], std::move(from));
    }
    if (!terms_.known(none)) outcome_.visits.back().decides = true;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      if (terms_.is(conditions[i], 0)) continue;
      Frame::Waiting branch = from;
      branch.way.guard = terms_.both(from.way.guard, conditions[i]);
      wait(frame, block, at.targets[i], std::move(branch));
    }
  }

  void wait(Frame& frame, std::size_t from, std::size_t target, Frame::Waiting arriving) {
    if (has_ended(arriving.way)) return;
    const std::pair key(target <= from ? 2 * frame.loop_ends.at(target) + 1 : 2 * target, target);
    const auto there = frame.waiting.find(key);
    if (there == frame.waiting.end()) {
      frame.waiting.emplace(key, std::move(arriving));
      return;
    }
    join_ways(there->second.way, arriving.way);
    std::erase_if(there->second.turns, [&](const auto& turn) {
      return !arriving.turns.contains(turn.first) || arriving.turns.at(turn.first) != turn.second;
    });
  }

  std::vector<Term> call_through(Way& way, Term callee, const std::vector<Term>& arguments, const Instruction& at) {
    std::vector<Address> targets;
    Term listed = terms_.truth(false);
    // A pointer that may hold anything is fit to call once it has been compared with a function.
    std::set<Address> candidates = accesses_.addresses(callee);
    for (const Term term : terms_.known(callee) ? std::vector<Term>{} : terms_.cone({callee, way.guard})) {
      if (terms_.known(term) && terms_.width(term) == kPointerBits)
        candidates.insert(static_cast<Address>(terms_[term].value));
    }
    for (const Address address : candidates) {
      if (program_.function_at(address) == nullptr) continue;
      targets.push_back(address);
      listed = terms_.either(listed, terms_.equals(callee, address));
    }
    const Term number = terms_.binary(Op::sub, callee, terms_.constant(slot_address(kFunctionSlot), kPointerBits));
    const Term is_function = terms_.binary(Op::ult, number, terms_.constant(program_.functions.size(), kPointerBits));
    accesses_.fault(way, terms_.equals(callee, 0), Fault::kUndefined, "a call through a null pointer", at);
    accesses_.fault(way, terms_.negation(is_function), Fault::kUndefined, "a call through a pointer to no function",
                    at);
    accesses_.fault(way, terms_.negation(listed), Fault::kUnmodelled, "a call whose target is not known", at);

    std::optional<Returned> all;
    for (const Address target : targets) {
      Way own{terms_.both(way.guard, terms_.equals(callee, target)), way.memory};
      if (!has_ended(own))
        join_returned(all, call_function(std::move(own), *program_.function_at(target), arguments, at));
    }
    if (!all) {
      way.guard = terms_.truth(false);
      return {};
    }
    // The ways that did not come back have ended in faults, so the guard may as well stay.
    way.memory = std::move(all->way.memory);
    return all->values;
  }

  [[nodiscard]] bool fit(const std::vector<Term>& values, const std::vector<Operand>& expected) const {
    return std::ranges::equal(values, expected,
                              [&](Term value, const Operand& one) { return terms_.width(value) == one.width; });
  }

  Returned call_function(Way way, const Function& function, const std::vector<Term>& arguments, const Instruction& at) {
    const std::string mismatch = "a call of " + function.name + " with other types than it is defined with";
    const bool defined = !function.blocks.empty();
    if (defined && !fit(arguments, function.parameters)) end_in_fault(way, Fault::kUnmodelled, mismatch, at);
    if (depth_ == kDeepestCalls) end_in_fault(way, Fault::kUnmodelled, "calls that are nested so deeply", at);
    if (has_ended(way)) return {std::move(way)};
    Returned end =
        defined ? call(std::move(way), function, arguments) : call_board(std::move(way), function.name, arguments, at);
    if (!fit(end.values, at.results)) end_in_fault(end.way, Fault::kUnmodelled, mismatch, at);
    return end;
  }

  Returned call_board(Way way, const std::string& name, const std::vector<Term>& arguments, const Instruction& at) {
    constexpr unsigned kWordBits = 32;
    const bool takes_word = arguments.size() == 1 && terms_.width(arguments[0]) == kWordBits;
    if (name == "mep_now" && arguments.empty()) return {std::move(way), {terms_.resized(board_.now, kWordBits)}};
    if (name == "mep_set_alarm" && takes_word) {
      outcome_.alarm =
          terms_.select(way.guard, terms_.resized(arguments[0], terms_.width(board_.alarm)), outcome_.alarm);
      outcome_.sets_alarm = terms_.either(outcome_.sets_alarm, way.guard);
    } else if (name == "mep_send" && takes_word) {
      send(way, arguments[0], at);
    } else {
      end_in_fault(way, Fault::kUnmodelled, "a call of the undefined function " + name, at);
    }
    return {std::move(way)};
  }

  void send(Way& way, Term port, const Instruction& at) {
    const Term exists = terms_.binary(Op::ult, port, terms_.constant(board_.ports, terms_.width(port)));
    accesses_.fault(way, terms_.negation(exists), Fault::kUndefined, "a signal on a port that the cell does not have",
                    at);
    outcome_.visits.push_back({way.guard, at.place, false, true});
    const Bits last = std::min<Bits>(terms_.most(port), board_.ports - 1);
    for (Bits number = terms_.known(port).value_or(0); number <= last; ++number) {
      Term& count = outcome_.sends[number];
      const Term sent = terms_.both(way.guard, terms_.equals(port, number));
      accesses_.fault(way, terms_.equals(count, mask_of(kSendCountBits)), Fault::kUnmodelled, "so many signals at once",
                      at);
      count = terms_.binary(Op::add, count, terms_.resized(sent, kSendCountBits));
    }
  }

  const Program& program_;
  const BoardTerms& board_;
  Terms& terms_;
  const Budget& budget_;
  Outcome outcome_;
  Accesses accesses_;
  long instructions_ = 0;
  int depth_ = 0;
};

}  // namespace

Outcome execute(const Program& program, const Function& handler, const std::vector<Term>& arguments,
                const BoardTerms& board, Terms& terms, Memory& memory, const Budget& budget) {
  invariant(board.ports > 0, "firmware triggers by sending, so it needs a port");
  const auto takes = [&](Term argument, const Operand& parameter) { return terms.width(argument) == parameter.width; };
  if (!std::ranges::equal(arguments, handler.parameters, takes))
    refuse("{} does not have the parameters that <mepcheck/firmware.h> declares", handler.name);
  return Executor(program, board, terms, budget).run(handler, arguments, memory);
}

}  // namespace mepcheck::firmware
