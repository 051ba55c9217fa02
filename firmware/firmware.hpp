// A user's C files, compiled once. LLVM runs only in the separate program mepcheck-lift, so nothing here links it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "mepcheck/firmware/code/machine.hpp"
#include "mepcheck/model/timing.hpp"

namespace mepcheck::firmware {

inline constexpr unsigned kFewestCounterBits = 4;
inline constexpr unsigned kMostCounterBits = 32;

struct Examination;

struct Sources {
  std::vector<std::string> files;
  std::vector<std::string> flags;
  unsigned counter_bits = kMostCounterBits;
};

class Firmware {
 public:
  /// Refuses code that does not compile, or that lacks a handler.
  static std::shared_ptr<const Firmware> compile(const Sources& sources, const Budget& budget);
  Firmware(std::string name, Program program, unsigned counter_bits);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] unsigned counter_bits() const { return counter_bits_; }
  /// Refuses a timing that has no free-running counter, or thresholds that `mep_init` cannot take.
  [[nodiscard]] Configuration configuration(const Timing& timing, std::size_t ports) const;
  /// Thread-safe. The machine lives as long as this does.
  [[nodiscard]] const Machine& machine(const Timing& timing, std::size_t ports, const Budget& budget = Budget()) const;
  /// What `examine` returned earlier for `machine`, if that `suffices`, or else what it returns now.
  std::shared_ptr<const Examination> remembered(const Machine& machine,
                                                const std::function<std::shared_ptr<const Examination>()>& examine,
                                                const std::function<bool(const Examination&)>& suffices) const;

 private:
  std::string name_;
  Program program_;
  unsigned counter_bits_;
  mutable std::mutex mutex_;
  mutable std::map<Configuration, Machine> machines_;
  mutable std::map<Configuration, std::shared_ptr<const Examination>> examinations_;
};

/// Splits flags as a shell would: at blanks, except within quotes or after a backslash.
std::vector<std::string> split_flags(const std::string& text);

}  // namespace mepcheck::firmware
