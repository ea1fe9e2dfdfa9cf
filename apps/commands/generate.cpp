#include "commands/commands.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "session/session.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

namespace actimax::app {
namespace {

/// The library ignores the other law's number, which would hide a forgotten --degrees.
void require_law(const GenerateOptions& options, DegreeLaw law, const std::string& option) {
    if (options.degrees != law) {
        throw InputError(mention(option) + " is for " + mention("degrees", word(law)) +
                         "; choose that law, or leave it out");
    }
}

} // namespace

void run_generate(Session& session) {
    const Arguments& arguments = session.arguments;
    const GenerateOptions& options = arguments.generate;
    if (arguments.has_exponent) {
        require_law(options, DegreeLaw::power, "exponent");
    }
    if (arguments.has_sigma) {
        require_law(options, DegreeLaw::lognormal, "sigma");
    }
    session.expect_output(Format::edge_list);
    generate_graph(options, session.output().stream(), session.control());
    const Run run = session.account({});
    session.publish(
        {field("Wrote",
               fmt::format("{}: {}, {}, {}", arguments.output, counted(options.nodes, "node"),
                           counted(options.arcs, "arc"), byte_size(session.output().size()))) +
             field("Time", run_summary(run)),
         generate_json(options, run)});
}

} // namespace actimax::app
