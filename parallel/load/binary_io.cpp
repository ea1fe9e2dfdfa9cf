#include "core/io/formats/binary.hpp"
#include "parallel/load/digest.hpp"
#include "parallel/load/outlook.hpp"
#include "parallel/load/stages.hpp"

#include <array>
#include <atomic>
#include <ostream>

namespace actimax {
namespace {

constexpr std::size_t write_step = std::size_t{1} << 20U;

/// Copies the sections into arrays of their own, which can have huge pages as a mapping cannot.
class SectionReader {
public:
    SectionReader(Input& input, std::shared_ptr<const File> file, const Catalogue& catalogue,
                  Loading& loading)
        : input_(input), file_(std::move(file)), next_(catalogue.sections.data()),
          offset_(catalogue.bytes), total_(offset_), loading_(loading) {
        for (const Section& section : catalogue.sections) {
            total_ += section.bytes + padding_after(section.bytes);
        }
        if (file_ != nullptr && file_->size() < total_) {
            fail_cut_binary();
        }
    }

    /// Reads the next section. `is_valid` sees each range of its elements while that is in cache.
    template <typename T, typename IsValid> void read(Buffer<T>& array, IsValid is_valid) {
        array = loading_.memory.allocate<T>(next_->bytes / sizeof(T));
        read_blocks(
            [&](Range range) { return reinterpret_cast<char*>(array.data()) + range.first; },
            [&](Range range) { return is_valid(range.first / sizeof(T), range.last / sizeof(T)); });
    }

    /// Checks the next section, a column's, without holding it. If it is `wanted`, it can be read
    /// again: in the file, or else in a spool.
    ArcArray<double> pass_over(bool are_probabilities, bool wanted) {
        const std::uint64_t bytes = next_->bytes;
        const bool spooled = wanted && file_ == nullptr;
        if (spooled && !spool_) {
            spool_ = std::make_shared<Spool>(loading_.memory);
        }
        const std::uint64_t start = spooled ? spool_->reserve(bytes) : offset_;
        PerThread<std::vector<double>> rooms(loading_.workers);
        read_blocks(
            [&](Range range) {
                rooms.local().resize((range.last - range.first) / sizeof(double));
                return reinterpret_cast<char*>(rooms.local().data());
            },
            [&](Range range) {
                if (spooled) {
                    spool_->write(start + range.first, std::as_bytes(std::span(rooms.local())));
                }
                return values_are_valid(rooms.local(), are_probabilities);
            });
        ArcArray<double> array([file = file_, spool = spool_](auto offset, auto into) {
            if (spool) {
                spool->read(offset, into);
            } else if (file->read_at(offset, reinterpret_cast<char*>(into.data()), into.size()) <
                       into.size()) {
                fail_cut_binary();
            }
        });
        array.add_stretch(start, wanted ? bytes / sizeof(double) : 0);
        return array;
    }

    template <typename T> void read(Buffer<T>& array) {
        read(array, [](std::size_t, std::size_t) { return true; });
    }

    template <typename IsValid> void check(std::size_t items, IsValid is_valid) {
        loading_.for_ranges(items, load_grain,
                            [&](Range range) { require(is_valid(range.first, range.last)); });
    }

    void finish() {
        if (file_ != nullptr ? file_->size() > total_ : !input_.peek(1).empty()) {
            fail_damaged_binary("other bytes follow it");
        }
    }

    static void require(bool valid) {
        if (!valid) {
            fail_damaged_binary("its arrays do not form a graph");
        }
    }

private:
    /// Reads each block of the next section to where `room_for` says, and checks it.
    template <typename RoomFor, typename IsValid>
    void read_blocks(RoomFor room_for, IsValid is_valid) {
        const Section section = *next_++;
        std::vector<std::uint64_t> hashes(piece_count(section.bytes, digest_block));
        std::atomic<bool> valid = true;
        std::atomic<std::size_t> next_block = 0;
        // Blocks are taken in the file's order, which suits a disk and is all that a pipe can do.
        loading_.for_each(file_ != nullptr ? hashes.size() : 1, [&](std::size_t) {
            for (std::size_t block = next_block++; block < hashes.size(); block = next_block++) {
                const Range range{block, block * digest_block,
                                  std::min(section.bytes, (block + 1) * digest_block)};
                const std::span room(room_for(range), range.last - range.first);
                fetch(offset_ + range.first, room.data(), room.size());
                hashes[block] = hash_bytes(std::as_bytes(room));
                if (!is_valid(range)) {
                    valid = false;
                }
                loading_.report(offset_ + range.last, total_);
                if (file_ != nullptr) {
                    return;
                }
            }
        });
        std::array<char, section_alignment> padding{};
        fetch(offset_ + section.bytes, padding.data(), padding_after(section.bytes));
        if (hash_words(hashes) != section.digest || padding != decltype(padding){}) {
            fail_damaged_binary("a checksum is wrong");
        }
        require(valid);
        offset_ += section.bytes + padding_after(section.bytes);
    }

    void fetch(std::uint64_t offset, char* into, std::size_t size) {
        if ((file_ != nullptr ? file_->read_at(offset, into, size) : input_.read(into, size)) <
            size) {
            fail_cut_binary();
        }
    }

    Input& input_;
    std::shared_ptr<const File> file_;
    std::shared_ptr<Spool> spool_;
    const Section* next_;
    std::uint64_t offset_;
    std::uint64_t total_;
    Loading& loading_;
};

void read_arcs(SectionReader& reader, Network& network, ArcId arcs) {
    reader.read(network.in_offsets);
    reader.check(network.node_count(), [&](std::size_t first, std::size_t last) {
        return offsets_are_valid(network, arcs, first, last);
    });
    reader.read(network.tails.held,
                [&](ArcId first, ArcId last) { return tails_are_valid(network, first, last); });
    // A list that spans two blocks must ascend across the seam too.
    constexpr std::size_t block = digest_block / sizeof(NodeId);
    for (ArcId seam = block; seam < arcs; seam += block) {
        SectionReader::require(tails_are_valid(network, seam - 1, seam + 1));
    }
}

std::uint64_t shape_of(std::span<const Section> sections) {
    return hash_words(
        std::array{sections[0].digest, sections[1].digest, sections[2].digest, sections[3].digest});
}

void expect_graph(const Catalogue& catalogue, const Weighting& weighting, Loading& loading) {
    const std::vector<Section>& sections = catalogue.sections;
    double bytes = 0;
    for (const Section& section : std::span(sections).first(fixed_sections)) {
        bytes += static_cast<double>(footprint(section.bytes));
    }
    const double arcs = static_cast<double>(sections[3].bytes) / sizeof(NodeId);
    const double each = bytes_an_arc(weighting, catalogue.network.repeats_merged > 0);
    const double weights = loading.keeps_graph ? arcs * (each - sizeof(NodeId)) : 0;
    const double nodes = static_cast<double>(sections[0].bytes) / sizeof(std::uint64_t);
    const double totals = weighting.rule == Weighting::Rule::share ? nodes * sizeof(double) : 0;
    foresee(loading, weighting, nodes, arcs, bytes + weights + totals);
    loading.memory.expect(bytes);
}

template <typename T>
void write_array(const Buffer<T>& array, std::ostream& out, Loading& loading) {
    const std::string_view bytes(reinterpret_cast<const char*>(array.data()), array.bytes());
    for (std::size_t done = 0; done < bytes.size() && out; done += write_step) {
        loading.check();
        out << bytes.substr(done, write_step);
    }
}

template <typename T>
void write_array(const ArcArray<T>& array, std::ostream& out, Loading& loading) {
    constexpr std::size_t step = write_step / sizeof(T);
    std::vector<T> room;
    for (ArcId done = 0; done < array.size() && out; done += step) {
        loading.check();
        const std::span items = array.slice(done, std::min(done + step, array.size()), room);
        out << std::string_view(reinterpret_cast<const char*>(items.data()), items.size_bytes());
        loading.report(done, array.size(), "write");
    }
}

} // namespace

Network read_binary(Input& input, std::shared_ptr<const File> file, const Weighting& weighting,
                    bool keep_all_columns, Loading& loading) {
    Catalogue catalogue = decode_catalogue(input);
    Network& network = catalogue.network;
    const std::vector<Section>& sections = catalogue.sections;
    SectionReader reader(input, std::move(file), catalogue, loading);
    const ColumnChoice choice(weighting, network.columns);
    expect_graph(catalogue, weighting, loading);
    reader.read(network.labels.numbers);
    reader.read(network.labels.text);
    reader.check(network.node_count(), [&](std::size_t first, std::size_t last) {
        return labels_are_valid(network.labels, first, last);
    });
    read_arcs(reader, network, sections[3].bytes / sizeof(NodeId));
    for (std::size_t index = 0; index < network.columns.size(); ++index) {
        Column& column = network.columns[index];
        const bool wanted = keep_all_columns || choice.uses(index);
        const bool has_tries = sections[fixed_sections + 2 * index + 1].bytes > 0;
        column.sums = reader.pass_over(!column.faults.as_probability && !has_tries, wanted);
        column.tries = reader.pass_over(true, wanted);
    }
    reader.finish();
    network.shape_digest = shape_of(sections);
    return std::move(network);
}

void write_binary(Network& network, std::ostream& out, Loading& loading) {
    std::vector<Section> sections;
    for_each_array(network, [&](const auto& array) {
        sections.push_back({.bytes = array.bytes(), .digest = digest(array, loading)});
    });
    out << encode_catalogue(network, sections);
    for_each_array(network, [&](const auto& array) {
        write_array(array, out, loading);
        out << std::string(padding_after(array.bytes()), '\0');
    });
    network.shape_digest = shape_of(sections);
    network.columns_saved = true;
    if (!out.flush()) {
        throw Error("the binary graph could not be written; check that the disk has room");
    }
}

} // namespace actimax
