// The one place where files become text.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mepcheck {

inline constexpr std::size_t kLargestFile = std::size_t{128} << 20U;
inline constexpr int kDeepestNesting = 100;

using Notes = std::vector<std::string>;

/// Streams a file as UTF-8 lines. It follows byte-order marks, UTF-16 without one and XML declarations, and takes LF,
/// CRLF or CR as a line end. Other bytes that are not UTF-8 are read as Windows-1252, with a note. Gzip is
/// unpacked on the way.
class LineReader {
 public:
  LineReader(std::unique_ptr<std::istream> input, std::size_t longest_line);
  ~LineReader();
  LineReader(LineReader&&) noexcept;

  /// The line is valid until the next call.
  bool next(std::string_view& line);
  [[nodiscard]] std::size_t line_number() const { return line_number_; }
  [[nodiscard]] const Notes& notes() const { return notes_; }

 private:
  class Converter;
  void detect_encoding();
  bool fill();

  std::unique_ptr<std::istream> input_;
  std::size_t longest_line_;
  std::unique_ptr<Converter> wide_;  // from UTF-16 or UTF-32
  std::unique_ptr<Converter> legacy_;
  std::string declared_encoding_;
  std::string raw_, text_, recoded_;
  std::size_t position_ = 0;
  std::size_t line_number_ = 0;
  bool started_ = false;
  Notes notes_;
};

/// `-` is standard input. The bytes are the file's own: `LineReader` and `read_text` unpack gzip. Errors do not name
/// the file: callers add that with `located`.
std::unique_ptr<std::istream> open_input(const std::string& path);
std::string display_name(const std::string& path);

/// The whole file, with LF line ends. Refuses a file that is empty or beyond `kLargestFile`, packed or unpacked.
std::string read_text(const std::string& path, Notes* notes = nullptr);
std::string decode_text(std::string_view bytes, Notes* notes = nullptr);
/// The line, from 1, that holds `offset`.
std::size_t line_at(std::string_view text, std::size_t offset);

}  // namespace mepcheck
