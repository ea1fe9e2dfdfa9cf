#pragma once

#include "session/host.hpp"
#include "session/writing.hpp"

#include <actimax/control.hpp>
#include <actimax/message.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace actimax::app {

/// A result's `notices` joined with its `notice_options`, if it has those.
std::vector<Message> messages_of(const std::vector<std::string>& notices,
                                 const std::vector<std::vector<OptionMention>>& options = {});

/// Standard error: notices, and on a terminal one line of progress that is wiped before any
/// other output. A host, if there is one, gets both instead.
class Console {
public:
    Console(bool quiet, Host* host, Patience patience);
    ~Console() { wipe(); }
    Console(const Console&) = delete;
    Console& operator=(const Console&) = delete;

    [[nodiscard]] bool shows_progress() const { return shows_progress_; }

    /// Names the part of a longer job that the next progress belongs to.
    void set_task(std::string task) { task_ = std::move(task); }
    void show(const Progress& progress, double seconds);
    void wipe();

    /// Says each notice once, however often a command's work repeats it.
    void notice(const Message& message);
    void notices(const std::vector<Message>& messages);

private:
    Host* host_;
    Patience patience_;
    bool shows_progress_;
    bool drawn_ = false;
    double next_drawing_ = 0.15; ///< Quick commands draw nothing.
    std::string task_;
    std::vector<std::string> said_;
};

} // namespace actimax::app
