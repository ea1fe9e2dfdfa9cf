#include "parallel/load/stages.hpp"

#include <atomic>
#include <bit>

namespace actimax {
namespace {

/// A stretch of whole rows, and what became of it.
struct Block {
    std::string_view text;
    StoredBatch batch;
    RowReport report;
    std::optional<Fault> fault;
};

/// The text of a block, unless a row needs more. A thread's share of the blocks and their entries
/// stays below 2 MiB.
constexpr std::size_t usual_block = std::size_t{1} << 18U;

/// Cuts the input into blocks that end where a row ends. They lie in a ring of `slots`, so a
/// block's text lasts until that many more have been cut.
class BlockCutter {
public:
    BlockCutter(Input& input, char separator, std::size_t slots, MemoryBudget& budget)
        : input_(input), separator_(separator), usual_(input.peek(usual_block).size() + 1) {
        for (std::size_t slot = 0; slot < slots; ++slot) {
            ring_.emplace_back(budget);
        }
    }

    /// Fills the first of `blocks`, and returns how many.
    std::size_t fill(std::span<Block> blocks) {
        std::size_t count = 0;
        for (; count < blocks.size() && !ended_; ++count) {
            blocks[count].text = cut();
        }
        return count;
    }

private:
    std::string_view cut() {
        constexpr std::size_t longest = longest_record + 1;
        Array<char>& slot = ring_[cut_++ % ring_.size()];
        for (std::size_t capacity = rest_.size() < usual_ ? usual_ : longest;; capacity = longest) {
            if (slot.size() != capacity + 1 + block_padding) {
                slot.reset(capacity + 1 + block_padding);
            }
            char* text = slot.data();
            std::size_t size = rest_.copy(text, capacity);
            size += input_.read(text + size, capacity - size);
            std::size_t whole = size < capacity ? 0 : whole_records({text, size}, separator_);
            // The input may have ended, or a row is too long, which the parser will report.
            ended_ = whole == 0 && (size < capacity || capacity == longest);
            whole = ended_ ? size : whole;
            rest_.assign(text + whole, size - whole);
            if (whole > 0 || ended_) {
                text[whole] = '\n';
                return {text, whole + (ended_ || text[whole - 1] == '\r' ? 1 : 0)};
            }
        }
    }

    Input& input_;
    char separator_;
    std::size_t usual_; ///< Less for a short input.
    std::vector<Array<char>> ring_;
    std::size_t cut_ = 0;
    std::string rest_;
    bool ended_ = false;
};

/// One thread's parser and its entries.
struct Parser {
    Parser(const RowLayout& layout, ArcTable& table) : rows(layout, table) {}

    void parse(Block& block, ArcTable& table, MemoryBudget& budget) {
        const std::string_view text = block.text;
        // The batch is on the books while it is full. A row has 4 bytes or more.
        const std::size_t most_rows =
            table.kept.size() > 2 ? count_line_breaks(text) : text.size() / 4;
        const std::size_t bytes =
            most_rows * (sizeof(Ends<Key>) + table.kept.size() * sizeof(double));
        budget.take(bytes);
        batch.lane(Way::as_file).ends.reserve(std::bit_ceil(most_rows / 2));
        try {
            block.report = rows.parse(text, batch);
        } catch (const Fault& fault) {
            block.fault = fault;
        }
        block.batch = table.store(batch);
        budget.give_back(bytes);
    }

    RowParser rows;
    ArcBatch batch;
};

} // namespace

void read_rows(Input& input, const RowLayout& layout, ArcTable& table, Loading& loading) {
    const std::size_t threads = loading.workers.count();
    // Each block of a round takes its text twice over, and up to six times that for its entries.
    constexpr std::size_t block_cost = 8 * usual_block;
    const std::size_t wanted = std::clamp<std::size_t>(2 * threads, 16, 256);
    const std::size_t round_size =
        std::max<std::size_t>(loading.memory.room_for(wanted * block_cost) / block_cost, 1);
    std::vector<Block> parsing(round_size);
    std::vector<Block> reading(round_size);
    BlockCutter cutter(input, layout.separator, 2 * round_size, loading.memory);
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
                    parsers.local(layout, table).parse(parsing[task - 1], table, loading.memory);
                }
            }
        });
        for (Block& block : std::span(parsing).first(ready)) {
            table.append(std::move(block.batch), report.lines);
            if (block.fault) {
                throw block.fault->after(report.lines);
            }
            report.add(block.report);
            for (const Key node : block.report.lone_nodes) {
                table.declare_node(node);
            }
        }
        parsing.swap(reading);
        ready = read_ahead;
    }

    finish_rows(layout, report, table);
}

} // namespace actimax
