#include "core/io/assembly/arc_table.hpp"

#include "core/support/loops.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace actimax {
namespace {

constexpr std::array all_ways{Way::as_file, Way::one, Way::both};

/// `name_bit` in a key of 32 bits.
constexpr NodeId narrow_name_bit = name_bit >> 32U;

/// The most ends and values in a chunk, so that a thread that reads one needs little room.
constexpr std::size_t chunk_words = std::size_t{1} << 14U;

void keep_first(std::optional<Fault>& first, const std::optional<Fault>& found,
                std::uint64_t lines_before) {
    if (found && (!first || found->line() + lines_before < first->line())) {
        first = found->after(lines_before);
    }
}

} // namespace

void ArcTable::set_columns(std::vector<Column> list) {
    check_column_count(list.size());
    columns = std::move(list);
    choice_ = ColumnChoice(weighting_, columns);
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (keep_all_ || choice_.uses(column)) {
            kept.push_back(column);
        }
    }
}

void ArcTable::declare_node(Key node) {
    charge(2 * sizeof(Key));
    declared.nodes.push_back(node);
}

void ArcTable::declare_title(Key node, Key title) {
    charge(4 * sizeof(Key));
    declared.titles.emplace_back(node, title);
}

/// Narrows the keys in place.
Chunk ArcTable::pack(std::span<Ends<Key>> ends, std::span<const double> values, Way way) {
    Chunk chunk{.size = ends.size(), .way = way};
    Key bits = 0;
    for (const auto [tail, head] : ends) {
        bits |= tail | head;
    }
    chunk.integer_bits = bits;
    if (bits >= name_bit) {
        chunk.integer_bits = 0;
        for (const auto [tail, head] : ends) {
            chunk.integer_bits |= (tail < name_bit ? tail : 0) | (head < name_bit ? head : 0);
        }
    }
    chunk.keys = bits >> 32U == 0                       ? Chunk::Keys::narrow
                 : (bits & ~name_bit) < narrow_name_bit ? Chunk::Keys::narrow_with_names
                                                        : Chunk::Keys::wide;
    const std::span<std::byte> bytes = std::as_writable_bytes(ends).first(chunk.ends_bytes());
    if (chunk.keys != Chunk::Keys::wide) {
        const auto narrowed = [](Key key) { return static_cast<NodeId>(key | key >> 32U); };
        for (std::size_t i = 0; i < ends.size(); ++i) {
            const Ends<NodeId> narrow{narrowed(ends[i].tail), narrowed(ends[i].head)};
            std::memcpy(&bytes[i * sizeof(narrow)], &narrow, sizeof(narrow));
        }
    }
    chunk.offset = spool_->reserve(bytes.size() + values.size_bytes());
    spool_->write(chunk.offset, bytes);
    spool_->write(chunk.offset + bytes.size(), std::as_bytes(values));
    return chunk;
}

StoredBatch ArcTable::store(ArcBatch& batch) {
    StoredBatch stored{.faults = std::exchange(batch.faults(), {})};
    for (const Way way : all_ways) {
        ArcBatch::Lane& lane = batch.lane(way);
        const std::size_t size = lane.ends.size();
        const std::size_t width = lane.values.size() / std::max<std::size_t>(size, 1);
        const std::size_t pieces = piece_count(size, chunk_words / (1 + width));
        for (std::size_t piece = 0; piece < pieces; ++piece) {
            const std::size_t first = size * piece / pieces;
            const std::size_t count = size * (piece + 1) / pieces - first;
            stored.chunks.push_back(
                pack(std::span(lane.ends).subspan(first, count),
                     std::span(lane.values).subspan(first * width, count * width), way));
        }
        lane.ends.clear();
        lane.values.clear();
    }
    return stored;
}

void ArcTable::append(StoredBatch batch, std::uint64_t lines_before) {
    for (const Chunk& chunk : batch.chunks) {
        chunks.push_back(chunk);
        entries += chunk.size;
    }
    for (std::size_t i = 0; i < batch.faults.size(); ++i) {
        ColumnFaults& faults = columns[kept[i]].faults;
        keep_first(faults.as_amount, batch.faults[i].as_amount, lines_before);
        keep_first(faults.as_probability, batch.faults[i].as_probability, lines_before);
    }
    if (const std::optional<Fault> fault = choice_.first_fault(columns)) {
        throw Fault(*fault);
    }
}

void ArcTable::append_if_full(ArcBatch& batch) {
    if (std::ranges::any_of(all_ways, [&](Way way) {
            return batch.lane(way).ends.size() + batch.lane(way).values.size() >= 2 * chunk_words;
        })) {
        append(store(batch));
    }
}

void ArcTable::discard(std::span<const Chunk> done) {
    for (const Chunk& chunk : done) {
        spool_->discard(chunk.offset,
                        chunk.ends_bytes() + chunk.size * kept.size() * sizeof(double));
    }
}

void ArcTable::drop_entries() {
    chunks = std::vector<Chunk>();
    spool_.reset();
}

std::span<const Ends<NodeId>> ChunkReader::read_narrow(const Chunk& chunk) {
    narrow_.resize(chunk.size);
    table_.spool_->read(chunk.offset, std::as_writable_bytes(std::span(narrow_)));
    return narrow_;
}

std::span<const Ends<Key>> ChunkReader::read_wide(const Chunk& chunk) {
    wide_.resize(chunk.size);
    if (chunk.keys == Chunk::Keys::wide) {
        table_.spool_->read(chunk.offset, std::as_writable_bytes(std::span(wide_)));
        return wide_;
    }
    const auto widened = [](NodeId key) {
        return Key{key & ~narrow_name_bit} | Key{key & narrow_name_bit} << 32U;
    };
    std::ranges::transform(read_narrow(chunk), wide_.begin(), [&](Ends<NodeId> ends) {
        return Ends<Key>{widened(ends.tail), widened(ends.head)};
    });
    return wide_;
}

void ChunkReader::read_values(const Chunk& chunk, double* into) const {
    table_.spool_->read(chunk.offset + chunk.ends_bytes(),
                        std::as_writable_bytes(std::span(into, chunk.size * table_.kept.size())));
}

NodeId checked_node_count(std::uint64_t count, std::uint64_t line) {
    if (count > max_nodes) {
        throw Fault(line, fmt::format("{} nodes are more than the limit of {}; check the count, "
                                      "or take a part of the graph",
                                      count, max_nodes));
    }
    return static_cast<NodeId>(count);
}

Key numbered_node(std::string_view text, NodeId last, std::uint64_t line) {
    const Key node = parse_count(text).value_or(0);
    if (node == 0 || node > last) {
        throw Fault(line, fmt::format("{} is not one of the declared nodes, 1 to {}; correct it or "
                                      "the count, or name the right ",
                                      quote(text), last) +
                              mention("format"));
    }
    return node;
}

void check_entry_count(std::uint64_t promised, std::uint64_t found, std::string_view things) {
    if (found != promised) {
        throw Fault(fmt::format("the size line promises {} {}, but there are {}; ", promised,
                                things, found) +
                    (found < promised ? "the file seems cut short, so get it again"
                                      : "correct it, or name the right " + mention("format")));
    }
}

void fail_no_arcs() {
    throw Fault("there are no arcs (self-loops aside); a graph needs at least one, such as the "
                "line \"1 2\"");
}

} // namespace actimax
