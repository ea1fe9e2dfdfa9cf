#include "session/session.hpp"

#include "output/summaries.hpp"
#include "request/campaign.hpp"
#include "system.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <filesystem>
#include <set>
#include <span>

namespace actimax::app {
namespace {

bool names_file(const std::string& path) {
    return !path.empty() && path != "-";
}

// The seconds for which a reader may take nothing once the command should have ended. Judgements:
// enough for a script to start up, and after a signal well within the ten that Docker allows.
constexpr double grace_after_time_limit = 2;
constexpr double grace_after_signal = 5;

void make_chart_folder(const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (!error && access(folder.c_str(), W_OK | X_OK) != 0) {
        error.assign(errno, std::generic_category());
    }
    if (error) {
        throw InputError(
            mention("charts") +
            fmt::format(" {}: {}; name a folder that you may write to", folder, error.message()));
    }
}

void refuse_shared_names(const Arguments& asked) {
    const std::array<std::pair<Message, std::string>, 3> outputs{
        {{asked.output_option(), asked.output},
         {mention("report"), asked.report},
         {mention("charts"), asked.charts}}};
    for (std::size_t first = 0; first < outputs.size(); ++first) {
        const auto& [option, path] = outputs[first];
        for (const auto& [other, other_path] : std::span(outputs).subspan(first + 1)) {
            if (names_file(path) && names_file(other_path) && is_same_file(path, other_path)) {
                throw InputError(option + " and " + other +
                                 fmt::format(" both name {}; give each its own", path));
            }
        }
    }
}

/// A chart of an earlier run could be taken for one of this.
std::optional<Message> doubt_about_charts(const std::string& folder, const Report& report) {
    std::set<std::string> undrawn;
    std::error_code unreadable;
    for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
        if (entry.path().extension() == ".svg" &&
            std::ranges::count(report.charts, entry.path().stem().string(), &Report::Chart::name) ==
                0) {
            undrawn.insert(entry.path().filename().string());
        }
    }
    if (!undrawn.empty()) {
        return fmt::format("{} also holds {}, which this run did not draw", folder,
                           fmt::join(undrawn, ", "));
    }
    if (report.charts.empty()) {
        return "no chart would say anything about this result, so " + mention("charts") +
               " wrote none";
    }
    return std::nullopt;
}

} // namespace

Session::Session(Arguments& asked, Host* its_host)
    : arguments(asked), host(its_host), console(asked.quiet, host, patience()),
      threads_(asked.thread_counts.empty() ? asked.threads : asked.thread_counts.back()) {
    if (!threads_.notice().empty()) {
        console.notice(threads_.notice());
    }
    if (asked.max_memory > 0 && host == nullptr) { // A host's heap is its own affair.
        os::return_freed_blocks();
    }
    if (std::ranges::count(asked.inputs(), "-") > 1) {
        throw InputError("only one input can come from standard input; give the others as files");
    }
    refuse_shared_names(asked);
    int printed = asked.json ? 1 : 0;
    for (auto [path, file] : {std::pair(asked.output, &output_), {asked.report, &report_}}) {
        if (!path.empty() && file->emplace(path, patience()).is_standard_output()) {
            file_takes_standard_output_ = true;
            ++printed;
        }
    }
    if (printed > 1) {
        throw InputError("only one of --json, " + asked.output_option() + " and " +
                         mention("report") +
                         " can go to standard output; send the others to files");
    }
    if (const std::optional<Message> notice = misleading_ending(asked.report, Format::html)) {
        console.notice(*notice);
    }
    if (!asked.charts.empty()) {
        make_chart_folder(asked.charts);
    }
}

void Session::expect_output(Format format) {
    if (const std::optional<Message> notice = misleading_ending(arguments.output, format)) {
        console.notice(*notice);
    }
}

void Session::note_ending(StoppedBy stopped_by) {
    if (const std::string early = early_end(stopped_by);
        file_takes_standard_output_ && !early.empty()) {
        console.notice("the work was " + early + ", so this is the result so far");
    }
}

Patience Session::patience() {
    return [this](const std::string& name, double waited) {
        const std::optional<StoppedBy> reason = stop_reason();
        if (!reason) {
            return;
        }
        stop_noticed_ = stop_noticed_.value_or(seconds());
        const bool late = reason == StoppedBy::time;
        const char* cause = late ? "time ran out" : "interrupted";
        if (std::isinf(waited)) {
            throw LimitError(fmt::format("{} while waiting for a reader to open the pipe {}; start "
                                         "one, or write to a file",
                                         cause, name));
        }
        if (std::min(waited, seconds() - *stop_noticed_) >=
            (late ? grace_after_time_limit : grace_after_signal)) {
            throw LimitError(fmt::format("{} while waiting for the reader of {}, which got only a "
                                         "part; let it read sooner, or write to a file",
                                         cause, name));
        }
    };
}

double Session::seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count() +
           (host != nullptr ? host->seconds_spent : 0);
}

const std::atomic<bool>& Session::stop_flag() const {
    return host != nullptr ? host->cancelled : interrupted();
}

Control Session::control(std::uint64_t kept) {
    kept += arguments.people ? bytes_of_people(*arguments.people) : 0;
    Control control{
        .threads = threads(), .max_memory = arguments.max_memory, .cancel = &stop_flag()};
    if (control.max_memory > 0) {
        control.max_memory -= std::min(kept, control.max_memory - 1); // 0 would mean no limit
    }
    if (arguments.time_limit > 0) {
        constexpr double none_left = 1e-12; // 0 would mean no limit
        control.time_limit = std::max(arguments.time_limit - seconds(), none_left);
    }
    if (console.shows_progress()) {
        control.on_progress = [this](const Progress& progress) {
            console.show(progress, seconds());
        };
    }
    control.on_peak_bytes = [this, kept](std::uint64_t bytes) {
        call_peak_bytes_ = std::max(call_peak_bytes_, kept + bytes);
    };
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
    return {threads(), os::peak_bytes(), phase_seconds, call_peak_bytes_, host != nullptr};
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
void Session::publish(const Outputs& outputs) {
    console.wipe();
    std::exception_ptr failure;
    const auto attempt = [&](const auto& work) {
        try {
            work();
        } catch (const std::exception&) {
            failure = failure ? failure : std::current_exception();
        }
    };
    const auto write = [&](OutputFile& file, const Content& content) {
        attempt([&] {
            content.write_to(file.stream());
            file.commit();
        });
    };
    if (output_ && outputs.table) {
        write(*output_, *outputs.table);
    }
    if (arguments.wants_charts()) {
        attempt([&] {
            Report report = outputs.report();
            if (report_) {
                write(*report_, std::move(report.page));
            }
            if (arguments.charts.empty()) {
                return;
            }
            for (Report::Chart& chart : report.charts) {
                OutputFile file(arguments.charts + "/" + chart.name + ".svg", patience());
                write(file, std::move(chart.svg));
            }
            if (const std::optional<Message> doubt = doubt_about_charts(arguments.charts, report)) {
                console.notice(*doubt);
            }
        });
    }
    if (host != nullptr) {
        host->results.json = outputs.json.whole();
        host->results.text = outputs.text.whole();
    } else if (!file_takes_standard_output_) {
        OutputFile printed("-", patience());
        write(printed, arguments.json ? outputs.json : outputs.text);
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace actimax::app
