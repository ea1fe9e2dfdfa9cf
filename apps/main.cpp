#include "cli/command_line.hpp"
#include "output/escape.hpp"
#include "session/session.hpp"
#include "session/signals.hpp"

#include <actimax/error.hpp>

#include <poll.h>
#include <unistd.h>

#include <cstdio>
#include <new>

namespace {

enum Status : std::uint8_t { done = 0, failed = 1, bad_input = 2, limit_reached = 3 };

Status fail(Status status, std::string_view message) {
    // Standard error may be the very pipe whose reader has just been given up on.
    constexpr int last_wait_ms = 500;
    if (pollfd room{.fd = STDERR_FILENO, .events = POLLOUT};
        status == limit_reached && poll(&room, 1, last_wait_ms) == 0) {
        return status;
    }
    std::fprintf(stderr, "actimax: %s\n", actimax::app::printable_lines(message).c_str());
    return status;
}

} // namespace

int main(int argc, char** argv) {
    using namespace actimax::app;
    try {
        prepare_process();
        if (std::optional<CommandLine> line = parse_command_line(argc, argv)) {
            Session session(line->arguments);
            session.console.notices(line->notices);
            line->arguments.command(session);
        }
        return done;
    } catch (const actimax::InputError& error) {
        return fail(bad_input, error.what());
    } catch (const actimax::LimitError& error) {
        return fail(limit_reached, error.what());
    } catch (const std::bad_alloc&) {
        return fail(limit_reached, "the system refused more memory; raise the limit that it sets, "
                                   "such as ulimit -v, or use fewer --threads");
    } catch (const std::exception& error) {
        return fail(failed, error.what());
    }
}
