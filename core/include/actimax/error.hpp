#pragma once

#include <actimax/message.hpp>

#include <memory>
#include <stdexcept>
#include <string>

namespace actimax {

/// The base of the library's errors. `what()` is one message, fit to show to a user.
class Error : public std::runtime_error {
public:
    explicit Error(const char* text);
    explicit Error(const std::string& text);
    explicit Error(Message message);

    /// The text of `what()`, with the options that it names.
    [[nodiscard]] const Message& message() const { return *message_; }

private:
    std::shared_ptr<const Message> message_; ///< Shared, so that copying an error cannot throw.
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
