#pragma once

#include <stdexcept>

namespace actimax {

/// The base of the library's errors. `what()` is one message, fit to show to a user.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file, an argument or a caller's function is wrong.
class InputError : public Error {
public:
    using Error::Error;
};

/// The memory limit, the time limit or a cancellation left no result.
class LimitError : public Error {
public:
    using Error::Error;
};

} // namespace actimax
