#pragma once

#include "output/records.hpp"
#include "request/arguments.hpp"
#include "session/console.hpp"
#include "session/host.hpp"
#include "session/output_file.hpp"

#include <chrono>
#include <memory>
#include <optional>

namespace actimax::app {

/// One run of a command: its arguments, its clock and limits, and where its results go.
class Session {
public:
    /// Opens the output files, so that a bad path is found before any work.
    explicit Session(Arguments& asked, Host* its_host = nullptr);

    Arguments& arguments;
    Host* const host; ///< Null in the program.
    Console console;

    [[nodiscard]] double seconds() const;

    /// For the next call of the library, with the time that is left.
    Control control();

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

    /// Throws if an output file would replace this input.
    void protect(const std::string& input) const;

    void publish(const Results& results);

private:
    [[nodiscard]] const std::atomic<bool>& stop_flag() const;

    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    unsigned threads_ = 0;
    std::shared_ptr<void> thread_permit_;
    std::optional<OutputFile> output_;
    std::optional<OutputFile> report_;
    bool file_takes_standard_output_ = false;
};

} // namespace actimax::app
