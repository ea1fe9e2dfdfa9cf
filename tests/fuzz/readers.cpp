// Gives any bytes to every reader. They may be refused, but whatever is read must survive being
// written and read again.

#include <actimax/error.hpp>
#include <actimax/load.hpp>
#include <actimax/tables.hpp>

#include <archive.h>
#include <archive_entry.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <set>
#include <sstream>

namespace {

using namespace actimax;

void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

/// A file in memory, since the readers take paths.
class MemoryFile {
public:
    explicit MemoryFile(std::string_view content) : descriptor_(memfd_create("input", 0)) {
        require(write(descriptor_, content.data(), content.size()) == std::ssize(content));
    }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile() { close(descriptor_); }

    [[nodiscard]] std::string path() const {
        return "/proc/self/fd/" + std::to_string(descriptor_);
    }

private:
    int descriptor_;
};

template <typename Read> auto unless_refused(Read read) -> std::optional<decltype(read())> {
    try {
        return read();
    } catch (const Error&) {
        return std::nullopt;
    }
}

/// The input's length picks the options, so that seeds are ordinary files.
LoadOptions options_for(std::size_t size) {
    constexpr std::array formats{"auto", "auto",  "auto",    "auto",   "auto", "auto", "edges",
                                 "mtx",  "metis", "adjlist", "matrix", "auto", "sif"};
    constexpr std::array probabilities{"wc", "wc", "trivalency", "column:3", "share:3"};
    return {.format = formats[size % formats.size()],
            .direction = static_cast<Direction>(size % 3),
            .probability = probabilities[size % probabilities.size()],
            .activity = size % 4 == 0 ? "column:3" : "1",
            .ends = size % 17 == 0   ? "3,1"
                    : size % 17 == 1 ? "to,2"
                                     : "",
            .labels = size % 7 == 0 ? "name" : "",
            .encoding = size % 19 == 0 ? "SHIFT_JIS" : ""};
}

/// Checksums would keep every changed workbook from its reader, so one is made around the rows.
std::string workbook_of(std::string_view rows) {
    const std::array<std::array<std::string, 2>, 4> files{
        {{"xl/workbook.xml", "<sheet name='a' id='a'/>"},
         {"xl/_rels/workbook.xml.rels",
          "<r><Relationship Id='a' Type='/worksheet' Target='a'/><Relationship "
          "Type='/sharedStrings' Target='s'/></r>"},
         {"xl/s", "<s><si><t>from</t></si><si><t>a b</t></si>" + std::string(rows) + "</s>"},
         {"xl/a", "<s>" + std::string(rows) + "</s>"}}};
    std::string bytes(2 * rows.size() + 4096, '\0');
    std::size_t used = 0;
    archive* writer = archive_write_new();
    archive_write_set_format_zip(writer);
    archive_write_zip_set_compression_store(writer);
    archive_write_set_bytes_in_last_block(writer, 1);
    archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
    for (const auto& [name, content] : files) {
        archive_entry* entry = archive_entry_new();
        archive_entry_set_pathname(entry, name.c_str());
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_write_header(writer, entry);
        archive_write_data(writer, content.data(), content.size());
        archive_entry_free(entry);
    }
    require(archive_write_free(writer) == ARCHIVE_OK);
    return bytes.substr(0, used);
}

void check_plan_round_trip(const Plan& plan, const Strategy& strategy) {
    std::ostringstream text;
    write_plan(plan, text);
    require(load_plan(MemoryFile(text.str()).path(), strategy) == plan);
}

/// Whatever the readers accept must be fit for a campaign.
void fuzz_campaign(const std::string& path, const Strategy& strategy, const TableReading& reading) {
    if (const auto audience = unless_refused(
            [&] { return load_audience(path, strategy.graph(), nullptr, reading); })) {
        std::set<NodeId> nodes;
        for (const auto [node, weight] : *audience) {
            require(node < strategy.graph().node_count() && nodes.insert(node).second);
            require(std::isfinite(weight) && weight >= 0);
        }
        require(std::ranges::max(*audience, {}, &AudienceMember::weight).weight > 0);
    }
    if (const auto costs =
            unless_refused([&] { return load_costs(path, strategy, nullptr, reading); })) {
        std::set<std::string> actions;
        for (const auto& [action, cost] : *costs) {
            require(strategy.cap(action) && actions.insert(action).second);
            require(std::isfinite(cost) && cost > 0);
        }
    }
    const Graph& graph = strategy.graph();
    if (const auto active =
            unless_refused([&] { return load_active(path, graph, nullptr, reading); })) {
        require(std::set(active->begin(), active->end()).size() == active->size());
    }
    if (const auto excluded =
            unless_refused([&] { return load_excluded(path, strategy, nullptr, reading); })) {
        for (const std::string& action : *excluded) {
            require(strategy.cap(action).has_value());
        }
    }
    if (const auto people =
            unless_refused([&] { return load_people(path, graph, "city", nullptr, reading); })) {
        std::uint64_t members = 0;
        for (const GroupReach& group : reach_by_group(*people, {})) {
            require(group.size > 0);
            members += group.size;
        }
        require(members == graph.node_count());
    }
}

void fuzz_graph(const std::string& path, const LoadOptions& options) {
    const Control control{.threads = 1, .max_memory = 4U << 20U};
    std::ostringstream binary;
    const auto graph =
        unless_refused([&] { return convert_graph(path, binary, options, control); });
    if (!graph) {
        return;
    }
    // Reading the binary graph also checks that the arcs and labels are in order.
    const Graph copy = load_graph(
        MemoryFile(binary.str()).path(),
        {.probability = options.probability, .activity = options.activity}, {.threads = 1});
    require(copy.info().fingerprint == graph->info().fingerprint);
    require(load_graph(path, options, {.threads = 1}).info().fingerprint ==
            copy.info().fingerprint);
    Plan plan;
    for (NodeId node = 0; node < std::min(copy.node_count(), 50U); ++node) {
        plan.push_back({copy.label(node), 0.5});
    }
    check_plan_round_trip(plan, Strategy::personal(copy));
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const Graph graph = load_graph(MemoryFile("a b\nb 1\n1 2\n").path(), {}, {.threads = 1});
    static const Strategy personal = Strategy::personal(graph);
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const MemoryFile file(bytes.starts_with("<row") ? workbook_of(bytes) : std::string(bytes));
    fuzz_graph(file.path(), options_for(size));
    unless_refused([&] { return load_strategy(file.path(), graph); });
    if (const auto plan = unless_refused([&] { return load_plan(file.path(), personal); })) {
        check_plan_round_trip(*plan, personal);
    }
    fuzz_campaign(file.path(), personal, {.encoding = options_for(size).encoding});
    fuzz_campaign("frame", personal, {.csv = std::string(bytes)});
    return 0;
}
