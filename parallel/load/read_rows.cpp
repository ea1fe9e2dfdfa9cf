#include "parallel/load/stages.hpp"

#include <atomic>

namespace actimax {
namespace {

/// A stretch of whole rows, and what became of it.
struct Block {
    Buffer<char> room;
    std::size_t size = 0;
    StoredBatch batch;
    RowReport report;
    std::optional<Fault> fault;
};

/// Cuts the input into blocks that end where a row ends.
class BlockCutter {
public:
    BlockCutter(Input& input, char separator, Ledger& ledger)
        : input_(input), separator_(separator), ledger_(ledger) {}

    /// Fills the first of `blocks`, and returns how many.
    std::size_t fill(std::span<Block> blocks) {
        std::size_t count = 0;
        while (count < blocks.size() && !ended_ && fill(blocks[count])) {
            ++count;
        }
        return count;
    }

private:
    bool fill(Block& block) {
        // A block holds the longest row with its line break, and a small file takes no more room
        // than it needs.
        constexpr std::size_t full = longest_record;
        const std::size_t capacity =
            std::exchange(first_, false) ? input_.peek(full).size() + 1 : full;
        if (block.room.size() < capacity + 1 + block_padding) {
            ledger_.release(block.room);
            block.room = ledger_.allocate<char>(capacity + 1 + block_padding);
        }
        char* text = block.room.data();
        std::size_t size = rest_.copy(text, capacity);
        size += input_.read(text + size, capacity - size);
        ended_ = size < capacity;
        block.size = ended_ ? size : whole_records({text, size}, separator_);
        if (block.size == 0) {
            // The row is too long. The parser will say so, with its line.
            block.size = size;
            ended_ = true;
        }
        rest_.assign(text + block.size, size - block.size);
        text[block.size] = '\n';
        block.size += ended_ || text[block.size - 1] == '\r' ? 1 : 0;
        return size > 0;
    }

    Input& input_;
    char separator_;
    Ledger& ledger_;
    std::string rest_;
    bool first_ = true;
    bool ended_ = false;
};

/// One thread's parser and its entries.
struct Parser {
    Parser(const RowLayout& layout, ArcTable& table) : rows(layout, table) {}

    void parse(Block& block, ArcTable& table, Ledger& ledger) {
        const std::string_view text(block.room.data(), block.size);
        // The batch is on the books while it is full. A row has 4 bytes or more.
        const std::size_t most_rows =
            table.kept.size() > 2 ? count_line_breaks(text) : text.size() / 4;
        const std::size_t bytes =
            most_rows * (sizeof(Ends<Key>) + table.kept.size() * sizeof(double));
        ledger.add(bytes);
        try {
            block.report = rows.parse(text, batch);
        } catch (const Fault& fault) {
            block.fault = fault;
        }
        block.batch = table.store(batch);
        ledger.remove(bytes);
    }

    RowParser rows;
    ArcBatch batch;
};

} // namespace

void read_rows(Input& input, const RowLayout& layout, ArcTable& table, Loading& loading) {
    const std::size_t threads = loading.workers.count();
    const std::size_t round_size = std::min<std::size_t>(4 * threads, 256);
    std::vector<Block> parsing(round_size);
    std::vector<Block> reading(round_size);
    BlockCutter cutter(input, layout.separator, loading.ledger);
    PerThread<Parser> parsers(loading.workers);
    RowReport report{.lines = layout.lines_before};

    for (std::size_t ready = cutter.fill(std::span(parsing).first(1)); ready > 0;) {
        // The first task reads ahead; whoever is free takes the next block.
        std::size_t read_ahead = 0;
        std::atomic<std::size_t> next_task = 0;
        loading.for_each(std::min(threads, ready + 1), [&](std::size_t) {
            for (std::size_t task = 0; (task = next_task++) <= ready;) {
                if (task == 0) {
                    read_ahead = cutter.fill(reading);
                } else {
                    parsers.local(layout, table).parse(parsing[task - 1], table, loading.ledger);
                }
            }
        });
        for (Block& block : std::span(parsing).first(ready)) {
            table.append(std::move(block.batch), report.lines);
            if (block.fault) {
                throw block.fault->after(report.lines);
            }
            report.add(block.report);
        }
        parsing.swap(reading);
        ready = read_ahead;
    }
    for (std::size_t i = 0; i < round_size; ++i) {
        loading.ledger.release(parsing[i].room);
        loading.ledger.release(reading[i].room);
    }
    finish_rows(layout, report, table);
}

} // namespace actimax
