#include "datasets/cache.hpp"

#include "datasets/transfer.hpp"
#include "output/numbers.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace actimax::app {
namespace {

namespace fs = std::filesystem;

/// ".txt.gz" of ".../com-dblp.ungraph.txt.gz": readers use it where content cannot tell.
std::string extensions(const std::string& address) {
    const fs::path file = fs::path(address.substr(0, address.find_first_of("?#"))).filename();
    return file.stem().extension().string() + file.extension().string();
}

/// Throws an InputError unless the file reads to the listed counts.
void check(const Dataset& dataset, const std::string& path, Session& session) {
    const Graph graph = load_graph(path, dataset.reading({}), session.control());
    const std::uint64_t edges = graph.arc_count() / (dataset.undirected ? 2 : 1);
    // A self-loop counts once in the catalogue, however often the file repeats it.
    const std::uint64_t loops = graph.info().self_loops_dropped;
    if (graph.node_count() != dataset.nodes || dataset.edges < edges + (loops > 0 ? 1 : 0) ||
        dataset.edges > edges + loops) {
        throw InputError(fmt::format("{} has {} and {}, but {} is listed with {} and {}", path,
                                     counted(graph.node_count(), "node"),
                                     counted(edges + loops, "edge"), dataset.name,
                                     grouped(dataset.nodes), grouped(dataset.edges)));
    }
}

std::string by_hand(const Dataset& dataset) {
    return fmt::format("To put it in place by hand, fetch {} (or the same graph from elsewhere) "
                       "and save it as {}",
                       dataset.address, cache_path(dataset));
}

void fetch_and_check(const Dataset& dataset, Session& session) {
    const std::string partial =
        cache_folder() + "/partial-" + dataset.name + extensions(dataset.address);
    fs::create_directories(cache_folder());
    Transfer transfer(dataset.address, partial, session);
    if (is_cached(dataset)) { // by another process, while this one waited for the lock
        return;
    }
    session.console.notice(fmt::format("downloading {} from {}", dataset.name, dataset.address));
    for (;;) {
        const bool resumed = transfer.size() > 0;
        transfer.run();
        try {
            check(dataset, partial, session);
            break;
        } catch (const InputError& error) {
            if (!resumed) {
                const std::string rejected = cache_path(dataset) + ".rejected";
                fs::rename(partial, rejected);
                throw InputError(
                    "the download is not " + dataset.name + ": " + error.message() +
                    fmt::format("\nIt is kept as {}.\n{}", rejected, by_hand(dataset)));
            }
        }
        session.console.notice("what an earlier download left does not fit; starting again");
        transfer.discard();
    }
    fs::rename(partial, cache_path(dataset));
}

} // namespace

std::string cache_folder() {
    for (const auto& [variable, below] : {std::pair("ACTIMAX_CACHE", ""),
                                          {"XDG_CACHE_HOME", "/actimax"},
                                          {"HOME", "/.cache/actimax"}}) {
        if (const std::string folder = environment(variable); !folder.empty()) {
            return folder + below;
        }
    }
    throw InputError("there is no home folder to keep data sets in; set ACTIMAX_CACHE to a folder");
}

std::string cache_path(const Dataset& dataset) {
    return cache_folder() + "/" + dataset.name + extensions(dataset.address);
}

bool is_cached(const Dataset& dataset) {
    std::error_code error;
    return fs::is_regular_file(cache_path(dataset), error);
}

void suggest_reverse(const Dataset& dataset, Session& session) {
    const LoadOptions options = dataset.reading(session.arguments.load);
    if (dataset.against_influence && !options.reverse && options.direction == Direction::directed) {
        session.console.notice(fmt::format("the arcs of {} run against the influence, as from "
                                           "follower to followed; to turn them "
                                           "round, pass ",
                                           dataset.name) +
                               mention("reverse") + " wherever it is read");
    }
}

void download(const Dataset& dataset, Session& session) {
    if (is_cached(dataset)) {
        try {
            check(dataset, cache_path(dataset), session);
        } catch (const InputError& error) {
            throw InputError(error.message() + "\nDelete it to download it again. " +
                             by_hand(dataset));
        }
        return;
    }
    try {
        fetch_and_check(dataset, session);
    } catch (const Error&) {
        throw;
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("cannot download {}: {}\n{}", dataset.name,
                                             error.what(), by_hand(dataset)));
    }
}

} // namespace actimax::app
