#include "mepcheck/smt/firmware/divert.hpp"

namespace mepcheck::firmware {
namespace {

constexpr std::size_t kMostDivertedEvents = 80;
constexpr unsigned kStretchBits = 41;
constexpr int kDormantTries = 8;

Board board_in(const z3::model& model, SymbolicCell& cell, const Symbols& at) {
  Call call = call_in(model, Call::kSignal, at, cell.constant(0, 1));
  for (std::size_t i = 0; i < call.state.size(); ++i) {
    if (!cell.machine().variables[i].matters) call.state[i] = 0;
  }
  return {cell.machine(), call.state, call.now};
}

class Diversion {
 public:
  Diversion(SymbolicCell& cell, const Board& start, const std::function<bool(const Board&)>& offer)
      : cell_(cell), machine_(cell.machine()), offer_(offer), start_(cell.any_state()), at_(start_) {
    as_logged_.push_back(SymbolicCell::wait_of(start_) == counter(start.until_alarm() - 1));
  }

  /// False once an offer has been taken.
  bool follow(const Logged& entry) {
    if (entry.kind == Logged::kStretch) return follow_stretch(entry);
    if (entry.kind == Logged::kStep) at_.now = (at_.now + 1).simplify();
    z3::expr same = cell_.truth(true);
    if (entry.kind == Logged::kSignal || entry.rang) {
      const SymbolicEffect effect = cell_.call(entry.rang ? Call::kAlarm : Call::kSignal, at_, port(entry.port));
      same = entry.triggered ? effect.sends_to_all : !effect.triggers;
      at_ = effect.after;
    }
    const z3::expr same_alarm = SymbolicCell::wait_of(at_) == counter(entry.until_alarm - 1);
    return expect(same) && expect(same_alarm) && try_otherwise(!restored_as_in(entry, at_));
  }

 private:
  [[nodiscard]] z3::expr counter(Bits value) const {
    return cell_.constant(value, machine_.configuration.counter_bits);
  }
  [[nodiscard]] z3::expr port(unsigned number) const {
    return cell_.constant(number, machine_.terms.width(machine_.port));
  }

  z3::expr restored_as_in(const Logged& entry, const Symbols& at) {
    return cell_.call(Call::kSignal, at, cell_.any_port()).triggers == cell_.truth(entry.restored);
  }

  [[nodiscard]] Symbols after(const Stretch& stretch, const z3::expr& steps) const {
    Symbols later{at_.state, (at_.now + resized(steps, machine_.configuration.counter_bits)).simplify()};
    for (std::size_t i = 0; i < later.state.size(); ++i) {
      const unsigned width = machine_.width(i);
      if (stretch.slopes[i] != 0)
        later.state[i] = (later.state[i] + cell_.constant(stretch.slopes[i], width) * resized(steps, width)).simplify();
    }
    return later;
  }

  /// That the alarm after `steps` of a ringing stretch does what those of the log did.
  z3::expr goes_on(const Stretch& stretch, const z3::expr& steps) {
    const Symbols next = after(stretch, steps + 1);
    const SymbolicEffect effect = cell_.call(Call::kAlarm, {after(stretch, steps).state, next.now}, port(0));
    Formulas same{!effect.triggers};
    for (std::size_t i = 0; i < next.state.size(); ++i) same.push_back(effect.after.state[i] == next.state[i]);
    return cell_.prover().all(same);
  }

  bool follow_stretch(const Logged& entry) {
    const Stretch& stretch = entry.stretch;
    const z3::expr some = cell_.fresh(kStretchBits);
    const auto count = [&](Bits steps) { return cell_.constant(steps, kStretchBits); };
    const z3::expr inside = z3::ult(some, count(stretch.steps));
    if (stretch.rings) {
      if (!try_otherwise(inside && !goes_on(stretch, some))) return false;
      as_logged_.push_back(goes_on(stretch, count(0)) && goes_on(stretch, count(stretch.steps - 1)));
    }
    if (!try_otherwise(inside && !restored_as_in(entry, after(stretch, some + 1)))) return false;
    at_ = after(stretch, count(stretch.steps));
    return true;
  }

  bool try_otherwise(const z3::expr& otherwise) {
    Formulas asked = as_logged_;
    asked.push_back(otherwise);
    const std::optional<z3::model> model = cell_.solve(asked);
    return !model || !offer_(board_in(*model, cell_, start_));
  }

  bool expect(const z3::expr& formula) {
    const bool goes_on = try_otherwise(!formula);
    as_logged_.push_back(formula);
    return goes_on;
  }

  SymbolicCell& cell_;
  const Machine& machine_;
  const std::function<bool(const Board&)>& offer_;
  Symbols start_, at_;
  Formulas as_logged_;
};

}  // namespace

void divert(SymbolicCell& cell, const Board& start, const std::vector<Logged>& log,
            const std::function<bool(const Board&)>& offer) {
  Diversion diversion(cell, start, offer);
  for (std::size_t i = 0; i < log.size() && i < kMostDivertedEvents; ++i) {
    if (!diversion.follow(log[i])) return;
  }
}

std::optional<Board> find_dormant(SymbolicCell& cell) {
  const Symbols start = cell.any_state();
  Formulas asked;
  for (int attempt = 0; attempt < kDormantTries; ++attempt) {
    // Each attempt asks the same of one more value of the counter.
    const Symbols at{start.state,
                     start.now + cell.constant(Bits{0x9e3779b9} * attempt, cell.machine().configuration.counter_bits)};
    for (const Call::Kind kind : {Call::kAlarm, Call::kSignal}) {
      const SymbolicEffect effect = cell.call(kind, at, cell.any_port());
      asked.push_back(!effect.triggers);
      for (std::size_t i = Machine::kAlarm + 1; i < at.state.size(); ++i)
        asked.push_back(effect.after.state[i] == at.state[i]);
    }
    const std::optional<z3::model> model = cell.solve(asked);
    if (!model) break;
    if (Board board = board_in(*model, cell, start); board.dormant()) return board;
  }
  return std::nullopt;
}

}  // namespace mepcheck::firmware
