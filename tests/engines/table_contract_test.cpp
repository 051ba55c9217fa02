// A table that keeps the contract inherits proofs, so the plain explorer must find nothing that they rule out.
#include <random>

#include "mepcheck/analysis/methods/scheduler.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

struct TableRow {
  struct Move {
    std::uint8_t next;
    mep_action action;
  };
  bool excited;
  Move on_tick, on_signal;
};
std::vector<TableRow> table_rows;

mep_action take_move(void* state, TableRow::Move TableRow::*event) {
  auto& row = *static_cast<std::uint8_t*>(state);
  const TableRow::Move move = table_rows[row].*event;
  row = move.next;
  return move.action;
}

const mep_cell kRowsAsCell{
    MEP_CELL_ABI,
    1,
    [](const mep_config*) { return static_cast<std::uint32_t>(table_rows.size()); },
    [](const mep_config*, void* state, std::uint32_t index) { *static_cast<std::uint8_t*>(state) = index; },
    [](const mep_config*, void* state) { return take_move(state, &TableRow::on_tick); },
    [](const mep_config*, void* state) { return take_move(state, &TableRow::on_signal); },
    [](const mep_config*, const void* state) {
      return table_rows[*static_cast<const std::uint8_t*>(state)].excited ? 1 : 0;
    }};

/// A faithful counter, with one or two entries changed.
void make_rows(std::mt19937& random, int tau0, int tau2) {
  const TableRow::Move trigger{0, {1, static_cast<std::uint8_t>(random() % 2), 0}};
  table_rows.clear();
  for (int count = 0; count < tau2; ++count) {
    const TableRow::Move ticked{static_cast<std::uint8_t>(count + 1), {}};
    table_rows.push_back({count < tau0, count + 1 == tau2 ? trigger : ticked,
                          count < tau0 ? TableRow::Move{static_cast<std::uint8_t>(count), {}} : trigger});
  }
  for (unsigned changes = 1 + random() % 2; changes > 0; --changes) {
    TableRow& row = table_rows[random() % tau2];
    TableRow::Move& move = random() % 2 == 0 ? row.on_tick : row.on_signal;
    const unsigned kind = random() % 8;
    if (kind == 0) row.excited = !row.excited;
    if (kind == 1) move.action.triggered ^= 1U;
    if (kind == 2) move.action.restarted_timer ^= 1U;
    if (kind == 3) move.action.skipped_ports = 1U << random() % 2;
    if (kind > 3) move.next = static_cast<std::uint8_t>((move.next + tau2 - 1 + random() % 4) % tau2);
  }
}

TEST(TableContract, ProvesNothingThatTheExplorerRefutes) {
  std::mt19937 random(1);
  Tally outcomes;
  for (int round = 0; round < 150; ++round) {
    const int tau0 = 3 + static_cast<int>(random() % 3);
    const int tau2 = 2 * tau0 + 1 + static_cast<int>(random() % 4);
    make_rows(random, tau0, tau2);
    Question question{{family("path:2"), {1, 0, 0, tau0, tau2}},
                      {{}, std::make_shared<const CellCode>("rows", kRowsAsCell)}};
    const Answer answer = decide(question, Budget(600));
    const bool inherited = answer.verdict == Status::proved && answer.rulings[0].engine == "contract";
    outcomes.add(inherited ? "inherited" : verdict_name(answer.verdict));
    if (!inherited) continue;
    question.engine = EngineChoice::plain;
    question.exact = true;
    const Answer plain = decide(question, Budget(600));
    ASSERT_EQ(plain.verdict, Status::proved) << "round " << round;
    EXPECT_LE(plain.settle_lower, answer.settle_upper.value()) << "round " << round;
    EXPECT_LE(plain.rounds.value().span, answer.rounds.value().span) << "round " << round;
    EXPECT_GE(plain.rounds.value().gap, answer.rounds.value().gap) << "round " << round;
    EXPECT_LE(plain.rounds.value().period, answer.rounds.value().period) << "round " << round;
  }
  outcomes.require({{"inherited", 0.15}, {"unsafe", 0.2}});
}

}  // namespace
}  // namespace mepcheck
