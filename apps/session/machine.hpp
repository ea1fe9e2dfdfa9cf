#pragma once

#include <memory>
#include <string>

namespace actimax::app {

/// The threads that a command may use, even more than there are cores, while this lives.
class ThreadPermit {
public:
    /// 0 asks for the default.
    explicit ThreadPermit(unsigned wanted);

    [[nodiscard]] unsigned count() const { return count_; }

    /// Why they are fewer than were wanted; empty if they are not.
    [[nodiscard]] const std::string& notice() const { return notice_; }

private:
    std::shared_ptr<void> control_;
    unsigned count_ = 0;
    std::string notice_;
};

} // namespace actimax::app
