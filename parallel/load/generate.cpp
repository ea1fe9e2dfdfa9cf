#include "parallel/load/generator.hpp"

#include <actimax/error.hpp>
#include <actimax/load.hpp>

#include <fmt/format.h>

#include <ostream>

namespace actimax {
namespace {

void check_request(const GenerateOptions& options) {
    if (options.nodes < 2 || options.nodes > max_nodes) {
        throw InputError(mention("nodes") + fmt::format(" must be from 2 to {}", max_nodes));
    }
    const std::uint64_t most = options.nodes * (options.nodes - 1);
    if (options.arcs == 0 || options.arcs > most) {
        throw InputError(mention("arcs") +
                         fmt::format(" must be from 1 to {}, which is all that {} nodes can "
                                     "have without self-loops or repeats",
                                     most, options.nodes));
    }
    if (options.undirected && options.arcs % 2 != 0) {
        throw InputError(mention("arcs") + " must be even with " + mention("undirected") +
                         ", since an edge is two arcs");
    }
    if (!(options.exponent > 1) || !std::isfinite(options.exponent)) {
        throw InputError(mention("exponent") +
                         " must be a number above 1; social networks have 2 to 3");
    }
    if (!(options.sigma > 0 && options.sigma <= max_sigma)) {
        throw InputError(
            mention("sigma") +
            fmt::format(" must be above 0 and at most {}; social networks have 1 to 2", max_sigma));
    }
    const std::uint64_t least_degree = (options.arcs + options.nodes - 1) / options.nodes;
    if (options.max_degree.value_or(least_degree) < least_degree) {
        throw InputError(
            mention("max-degree") +
            fmt::format(" must be at least {} for {} nodes to have {} arcs; raise it, or lower ",
                        least_degree, options.nodes, options.arcs) +
            mention("arcs"));
    }
}

} // namespace

void generate_graph(const GenerateOptions& options, std::ostream& out, const Control& control) {
    check_request(options);
    Loading loading(control, "generate", "generating the graph");
    const Generator generator(options, loading);
    const std::vector<NodeId> starts = generator.piece_starts();
    const std::size_t pieces = starts.size() - 1;
    std::vector<std::string> texts(
        std::min<std::size_t>(3 * std::size_t{loading.workers.count()}, 256));
    out << generator.header();
    for (std::size_t done = 0; done < pieces && out; done += texts.size()) {
        texts.resize(std::min(texts.size(), pieces - done));
        loading.for_each(texts.size(), [&](std::size_t i) {
            generator.write_lines(starts[done + i], starts[done + i + 1], texts[i]);
        });
        for (const std::string& text : texts) {
            loading.check();
            out << text;
        }
        loading.report(done + texts.size(), pieces);
    }
    if (!out.flush()) {
        throw Error("the generated graph could not be written; check that the disk has room");
    }
}

} // namespace actimax
