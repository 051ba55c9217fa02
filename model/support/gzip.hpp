#pragma once

#include <iosfwd>
#include <memory>

namespace mepcheck {

/// Whether the next byte of `input` is the first of gzip's mark. No text starts with it.
bool starts_like_gzip(std::istream& input);

/// Streams what `packed` holds, in constant memory. Reading throws `InputError` if the data is damaged or cut off, so
/// that part of a file is never taken for all of it. Only one layer is unpacked, which bounds the expansion at
/// deflate's own 1,032 times.
std::unique_ptr<std::istream> gunzipped(std::unique_ptr<std::istream> packed);

}  // namespace mepcheck
