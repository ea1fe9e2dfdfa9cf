#include "session/session.hpp"

#include "output/numbers.hpp"
#include "session/machine.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <exception>

namespace actimax::app {
namespace {

bool names_file(const std::string& path) {
    return !path.empty() && path != "-";
}

} // namespace

Session::Session(Arguments& asked, Host* its_host)
    : arguments(asked), host(its_host), console(asked.quiet, host) {
    const unsigned wanted =
        asked.thread_counts.empty() ? asked.threads : asked.thread_counts.back();
    threads_ = usable_threads(wanted);
    thread_permit_ = allow_threads(threads_);
    if (threads_ < wanted) {
        console.notice(
            fmt::format("the limit on the address space (ulimit -v or -d) leaves room for "
                        "{}, not {}",
                        counted(threads_, "thread"), wanted));
    }
    if (std::ranges::count(asked.inputs(), "-") > 1) {
        throw InputError("only one input can come from standard input; give the others as files");
    }
    if (names_file(asked.output) && names_file(asked.report) &&
        is_same_file(asked.output, asked.report)) {
        throw InputError(asked.output_option() + " and " + mention("report") +
                         fmt::format(" both name {}; give each its own", asked.output));
    }
    int printed = asked.json ? 1 : 0;
    for (auto [path, file] : {std::pair(asked.output, &output_), {asked.report, &report_}}) {
        if (!path.empty() && file->emplace(path).is_standard_output()) {
            file_takes_standard_output_ = true;
            ++printed;
        }
    }
    if (printed > 1) {
        throw InputError("only one of --json, " + asked.output_option() + " and " +
                         mention("report") +
                         " can go to standard output; send the others to files");
    }
}

double Session::seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count() +
           (host != nullptr ? host->seconds_spent : 0);
}

const std::atomic<bool>& Session::stop_flag() const {
    return host != nullptr ? host->cancelled : interrupted();
}

Control Session::control() {
    Control control{
        .threads = arguments.threads, .max_memory = arguments.max_memory, .cancel = &stop_flag()};
    if (arguments.time_limit > 0) {
        constexpr double none_left = 1e-12; // 0 would mean no limit
        control.time_limit = std::max(arguments.time_limit - seconds(), none_left);
    }
    if (console.shows_progress()) {
        control.on_progress = [this](const Progress& progress) {
            console.show(progress, seconds());
        };
    }
    return control;
}

std::optional<StoppedBy> Session::stop_reason() const {
    if (stop_flag()) {
        return StoppedBy::interrupt;
    }
    const bool late = arguments.time_limit > 0 && seconds() >= arguments.time_limit;
    return late ? std::optional(StoppedBy::time) : std::nullopt;
}

Run Session::account(Seconds phase_seconds) const {
    phase_seconds.total = seconds();
    return {threads_, peak_bytes(), phase_seconds};
}

void Session::protect(const std::string& input) const {
    for (const std::string& output : {arguments.output, arguments.report}) {
        if (names_file(output) && is_same_file(output, input == "-" ? "/dev/stdin" : input)) {
            throw InputError(fmt::format(
                "{} is an input and would be overwritten; give the output another name", output));
        }
    }
}

// Every destination is tried before a failure is reported, so that one full disk does not lose
// a long solve.
void Session::publish(const Results& results) {
    console.wipe();
    std::exception_ptr failure;
    const auto attempt = [&](const auto& write) {
        try {
            write();
        } catch (const std::runtime_error&) {
            failure = failure ? failure : std::current_exception();
        }
    };
    for (const auto& entry : {std::pair(&output_, &results.table), {&report_, &results.page}}) {
        if (std::optional<OutputFile>& file = *entry.first) {
            attempt([&] {
                file->stream() << *entry.second;
                file->commit();
            });
        }
    }
    if (host != nullptr) {
        host->results = results;
    } else if (!file_takes_standard_output_) {
        attempt([&] { print(arguments.json ? results.json : results.text); });
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace actimax::app
