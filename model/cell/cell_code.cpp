#include "mepcheck/model/cell/cell_code.hpp"

#include <filesystem>
#include <mutex>

#include "mepcheck/model/cell/library.hpp"
#include "mepcheck/model/cell/tabulator.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

constexpr std::uint64_t kCallsBetweenChecks = 16384;

mep_config config_for(const Timing& timing, const Time& tick) {
  constexpr Ticks kMost = Ticks{1} << 20U;
  const auto tau0 = to_ticks(timing.tau0 / tick, kMost);
  const auto tau2 = to_ticks(timing.tau2() / tick, kMost);
  if (!tau0 || !tau2) {
    refuse("tau0 ({}) and tau2 ({}) must be whole numbers, up to {}, of the tick ({})", timing.show(timing.tau0),
           timing.show(timing.tau2()), kMost, timing.show(tick));
  }
  return {static_cast<std::uint32_t>(*tau0), static_cast<std::uint32_t>(*tau2),
          static_cast<std::uint32_t>(to_ticks(floor_of(timing.dmin / tick), kMost).value_or(kMost))};
}

}  // namespace

CellTable tabulate(const mep_cell& code, const mep_config& config, const Time& tick, bool merge) {
  CallUnderWay call;
  return tabulate_watched(code, config, tick, merge, call, [] {});
}

CellCode::CellCode(std::string name, const mep_cell& code) : name_(std::move(name)), code_(code) {
  require_callable(code);
}

CellCode::CellCode(const std::string& library)
    : name_(std::filesystem::path(library).filename().string()), library_(std::filesystem::absolute(library).string()) {
  require_library(library);
}

std::shared_ptr<const CellCode> CellCode::load(const std::string& path) {
  return std::make_shared<const CellCode>(path);
}

std::shared_ptr<const CellTable> CellCode::table(const Timing& timing, const Time& tick) const {
  constexpr double kNoDeadline = 1e9;
  return table(timing, tick, Budget(kNoDeadline));
}

std::shared_ptr<const CellTable> CellCode::table(const Timing& timing, const Time& tick, const Budget& budget) const {
  const mep_config config = located(printable(name_), [&] { return config_for(timing, tick); });
  static std::mutex mutex;  // users' code need not be thread-safe
  const std::scoped_lock lock(mutex);
  auto& table = tables_[{tick, config.tau0, config.tau2, config.dmin}];
  if (table) return table;
  if (!library_.empty()) {
    table = std::make_shared<const CellTable>(tabulate_library(library_, config, tick, budget));
    return table;
  }
  CallUnderWay call;
  const auto check_budget = [&] {
    if (call.number % kCallsBetweenChecks == 0) budget.check();
  };
  table = std::make_shared<const CellTable>(
      located(printable(name_), [&] { return tabulate_watched(code_, config, tick, true, call, check_budget); }));
  return table;
}

Time CellChoice::tick_for(const Timing& timing) const {
  if (tick > 0) return tick;
  return timing.tick > 0 ? timing.tick : common_unit(common_unit(timing.tau0, timing.tau2()), timing.d);
}

void CellChoice::require_fit(const Graph& graph, const Timing& timing) const {
  if (!code && !firmware) static_cast<void>(mepcheck::populate(graph, timing, variant));
  if ((code || firmware) && variant != Variant{})
    refuse("compensation, threshold and pacemakers change the stock cell, not your own code");
  if (code) located(printable(code->name()), [&] { config_for(timing, tick_for(timing)); });
}

void CellChoice::prepare(const Timing& timing, const Budget& budget) const {
  if (code) static_cast<void>(code->table(timing, tick_for(timing), budget));
}

Population CellChoice::populate(const Graph& graph, const Timing& timing) const {
  if (firmware) refuse("this needs a table of the cell's states, which firmware does not have");
  if (!code) return mepcheck::populate(graph, timing, variant);
  require_fit(graph, timing);
  return {{code->table(timing, tick_for(timing))}, {}};
}

std::string CellChoice::describe() const {
  if (firmware) return firmware_name;
  if (code) return code->name();
  std::vector<std::string> changes;
  if (variant.compensation != Compensation::none) changes.push_back("compensation " + to_string(variant.compensation));
  if (variant.threshold != 1) changes.push_back(fmt::format("threshold {}", variant.threshold));
  if (!variant.pacemakers.empty()) changes.push_back("pacemakers " + abridged(variant.pacemakers, 4));
  return changes.empty() ? "stock" : joined(changes, ", ");
}

}  // namespace mepcheck
