#pragma once

#include "core/graph/graph_data.hpp"
#include "core/io/assembly/arc_batch.hpp"
#include "core/io/assembly/spool.hpp"

#include <optional>
#include <span>

namespace actimax {

/// Entries of one Way in the table's spool: their ends, and then their values.
struct Chunk {
    /// Keys take 32 bits where they can, and the top one of those stands for `name_bit` if need be.
    enum class Keys : std::uint8_t { narrow, narrow_with_names, wide };

    std::uint64_t offset = 0;
    std::size_t size = 0;
    Key integer_bits = 0; ///< All keys that are integers, ORed together.
    Keys keys = Keys::narrow;
    Way way = Way::as_file;

    [[nodiscard]] std::size_t ends_bytes() const {
        return size * (keys == Keys::wide ? sizeof(Ends<Key>) : sizeof(Ends<NodeId>));
    }
};

/// A batch in the table's spool, waiting for its turn to be appended.
struct StoredBatch {
    std::vector<Chunk> chunks;
    std::vector<ColumnFaults> faults;
};

/// A first line of two numbers: the counts of nodes and arcs, or an arc.
struct FirstLine {
    std::uint64_t line = 0;
    std::uint64_t nodes = 0;
    std::uint64_t arcs = 0;
    bool is_size = false;  ///< Whether the user has said so.
    bool narrower = false; ///< Whether the rows below it have more fields.
};

/// What a file says about its graph, beside the entries.
struct Declarations {
    bool undirected = false;
    std::optional<NodeId> numbered_nodes; ///< The nodes are 1 to this, with or without arcs.
    std::vector<Key> nodes;               ///< Nodes that count even without arcs.
    /// Labels to show in place of keys, if that leaves all nodes distinct.
    std::vector<std::pair<Key, Key>> titles;
    std::optional<FirstLine> first_line;
    /// Counts from a comment. They earn a warning if they are wrong.
    std::optional<std::uint64_t> claimed_nodes;
    std::optional<std::uint64_t> claimed_entries;
};

/// The builder that every reader feeds: entries as the input has them, repeats and loops included.
class ArcTable {
public:
    /// Only the columns that `weighting` uses are kept, unless `keep_all` is set.
    ArcTable(Workspace& budget, Weighting weighting, bool keep_all)
        : names(budget), budget_(budget), weighting_(std::move(weighting)), keep_all_(keep_all),
          spool_(std::in_place, budget) {}

    /// Call it once, before the first entry.
    void set_columns(std::vector<Column> list);

    /// Counts memory that a reader holds until the graph is made.
    void charge(std::uint64_t bytes) {
        budget_.take(bytes);
        charged_ += bytes;
    }
    [[nodiscard]] std::uint64_t charged() const { return charged_; }

    [[nodiscard]] const Weighting& weighting() const { return weighting_; }

    void declare_node(Key node);
    void declare_title(Key node, Key title);

    /// Packs and empties a batch. Threads may call it side by side.
    StoredBatch store(ArcBatch& batch);

    /// Takes stored batches in the input's order. Throws the first fault of a column in use.
    void append(StoredBatch batch, std::uint64_t lines_before = 0);

    /// For serial readers: appends the batch once it is large enough to be worth it.
    void append_if_full(ArcBatch& batch);

    /// Says that the entries of some chunks will not be read again.
    void discard(std::span<const Chunk> done);
    void drop_entries();

    Names names;
    Declarations declared;
    std::vector<Column> columns;
    std::vector<std::size_t> kept; ///< The columns whose values are stored.
    std::vector<Chunk> chunks;
    std::uint64_t entries = 0;
    std::vector<Message> notices;

private:
    friend class ChunkReader;

    Chunk pack(std::span<Ends<Key>> ends, std::span<const double> values, Way way);

    MemoryBudget& budget_;
    Weighting weighting_;
    ColumnChoice choice_;
    bool keep_all_;
    std::uint64_t charged_ = 0;
    std::optional<Spool> spool_;
};

/// One thread's room for reading chunks.
class ChunkReader {
public:
    explicit ChunkReader(const ArcTable& table) : table_(table) {}

    /// Calls `use` with a span of the ends, whose keys have 32 bits if all are such integers.
    template <typename Use> void with_ends(const Chunk& chunk, Use use) {
        if (chunk.keys == Chunk::Keys::narrow) {
            use(read_narrow(chunk));
        } else {
            use(read_wide(chunk));
        }
    }

    /// For each entry, one for each kept column.
    void read_values(const Chunk& chunk, double* into) const;

private:
    std::span<const Ends<NodeId>> read_narrow(const Chunk& chunk);
    std::span<const Ends<Key>> read_wide(const Chunk& chunk);

    const ArcTable& table_;
    std::vector<Ends<NodeId>> narrow_;
    std::vector<Ends<Key>> wide_;
};

/// Throws Fault if a graph cannot have so many nodes.
NodeId checked_node_count(std::uint64_t count, std::uint64_t line = 0);

/// The node that `text` numbers, in a file whose nodes are 1 to `last`.
Key numbered_node(std::string_view text, NodeId last, std::uint64_t line);

/// Throws Fault unless the file holds as many `things` as its size line promises.
void check_entry_count(std::uint64_t promised, std::uint64_t found, std::string_view things);

[[noreturn]] void fail_no_arcs();

} // namespace actimax
