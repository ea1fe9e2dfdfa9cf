#include "session/console.hpp"

#include "output/escape.hpp"
#include "output/numbers.hpp"

#include <fmt/format.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace actimax::app {
namespace {

constexpr const char* erase_line = "\r\x1b[K";

bool is_terminal() {
    const char* kind = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_width() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

std::string bar(const Progress& progress) {
    if (progress.total == 0) {
        return progress.done == 0 ? "" : grouped(progress.done);
    }
    constexpr std::size_t cells = 24;
    const double share =
        std::min(1.0, static_cast<double>(progress.done) / static_cast<double>(progress.total));
    return fmt::format("[{:{}}] {:>4}", std::string(static_cast<std::size_t>(share * cells), '='),
                       cells, percent(share, 0, Round::down));
}

} // namespace

std::vector<Message> messages_of(const std::vector<std::string>& notices,
                                 const std::vector<std::vector<OptionMention>>& options) {
    std::vector<Message> messages;
    messages.reserve(notices.size());
    for (std::size_t i = 0; i < notices.size(); ++i) {
        messages.emplace_back(notices[i],
                              i < options.size() ? options[i] : std::vector<OptionMention>());
    }
    return messages;
}

Console::Console(bool quiet, Host* host, Patience patience)
    : host_(host), patience_(std::move(patience)),
      shows_progress_(!quiet && (host != nullptr || is_terminal())) {}

void Console::show(const Progress& progress, double seconds) {
    if (!shows_progress_ || seconds < next_drawing_) {
        return;
    }
    next_drawing_ = seconds + 0.05;
    const std::string line = fmt::format("{:5.1f} s  {}{}{:12} {}", seconds, task_,
                                         task_.empty() ? "" : ": ", progress.phase, bar(progress));
    if (host_ != nullptr) {
        host_->show_progress(line);
        return;
    }
    std::fputs((erase_line + shortened(printable(line), terminal_width() - 1)).c_str(), stderr);
    drawn_ = true;
}

void Console::wipe() {
    if (drawn_) {
        std::fputs(erase_line, stderr);
        drawn_ = false;
    }
}

void Console::notice(const Message& message) {
    const std::string& text = message.text();
    if (std::ranges::find(said_, text) != said_.end()) {
        return;
    }
    said_.push_back(text);
    if (host_ != nullptr) {
        host_->notice(host_->spelled(message));
    } else {
        wipe();
        print_aside("note: " + printable(text) + "\n", patience_);
    }
}

void Console::notices(const std::vector<Message>& messages) {
    for (const Message& message : messages) {
        notice(message);
    }
}

} // namespace actimax::app
