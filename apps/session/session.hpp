#pragma once

#include "output/content.hpp"
#include "output/records.hpp"
#include "output/report.hpp"
#include "request/arguments.hpp"
#include "session/console.hpp"
#include "session/endings.hpp"
#include "session/host.hpp"
#include "session/machine.hpp"
#include "session/output_file.hpp"

#include <chrono>
#include <optional>

namespace actimax::app {

/// What a command has to show.
struct Outputs {
    Content text;
    Content json;
    std::optional<Content> table = Content(); ///< For --output. Without one, that is left alone.
    std::function<Report()> report{};         ///< For --report and --charts.
};

/// One run of a command: its arguments, its clock and limits, and where its results go.
class Session {
public:
    /// Opens the output files, so that a bad path is found before any work.
    explicit Session(Arguments& asked, Host* its_host = nullptr);

    Arguments& arguments;
    Host* const host; ///< Null in the program.
    Console console;

    [[nodiscard]] double seconds() const;

    /// The most that any call of the library gets.
    [[nodiscard]] unsigned threads() const { return threads_.count(); }

    /// For the next call of the library, with the time that is left, and without the memory
    /// that the command has `kept` and the call will know nothing of.
    Control control(std::uint64_t kept = 0);

    /// The limit that has ended the command's time, if one has.
    [[nodiscard]] std::optional<StoppedBy> stop_reason() const;

    /// The phases' times, with the total and the memory up to now.
    [[nodiscard]] Run account(Seconds phase_seconds) const;

    /// For a result's text, in the host's terms if there is one.
    [[nodiscard]] std::string spelled(const Message& message) const {
        return host != nullptr ? host->spelled(message) : message.text();
    }
    [[nodiscard]] Phrases phrases() const { return host != nullptr ? host->phrases : Phrases{}; }

    /// The file of --output, for a command that streams into it.
    OutputFile& output() { return *output_; }

    /// Says what --output will hold, and notices a name that promises something else.
    void expect_output(Format format);

    /// Notices an early end, if a file takes the place of the text that would tell of it.
    void note_ending(StoppedBy stopped_by);

    /// Throws if an output file would replace this input.
    void protect(const std::string& input) const;

    /// Writes the files first, so that the text and the JSON can account for them.
    void publish(const Outputs& outputs);

private:
    [[nodiscard]] const std::atomic<bool>& stop_flag() const;

    /// Gives up on a reader that has taken nothing for a while after the command should have ended.
    Patience patience();

    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::optional<double> stop_noticed_; ///< When a waiting writer first saw a reason to end.
    std::uint64_t call_peak_bytes_ = 0;
    ThreadPermit threads_;
    std::optional<OutputFile> output_;
    std::optional<OutputFile> report_;
    bool file_takes_standard_output_ = false;
};

} // namespace actimax::app
