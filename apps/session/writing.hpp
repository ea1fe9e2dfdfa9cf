#pragma once

// Writing that no reader can hold up for good.

#include <functional>
#include <string>
#include <string_view>

namespace actimax::app {

/// Called now and then while the reader of `name` keeps a writer waiting, with the seconds since it
/// last took anything. It throws to give up. Without one, a writer waits for as long as it takes.
using Patience = std::function<void(const std::string& name, double seconds)>;

/// Throws the error for `errno`.
[[noreturn]] void fail_writing(const std::string& name);

/// Writes all of `bytes` to a file descriptor, or throws an error that gives `name`.
void write_all(int descriptor, std::string_view bytes, const std::string& name,
               const Patience& patience = {});

/// Writes to standard output, or throws.
void print(std::string_view text);

/// Writes to standard error if it can, since there is nowhere to report that it cannot.
void print_aside(std::string_view text, const Patience& patience = {});

} // namespace actimax::app
