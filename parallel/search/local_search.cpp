// A move unsettles the plan in some random way, and then mends it: it takes back the steps that are
// missed the least until the budget pays for the rest, and spends what is left on the best offers.
// Mending a plan that is far too dear is the peeling of Asahiro, Iwama, Tamaki and Tokuyama (2000).

#include "parallel/search/local_search.hpp"

#include "core/support/random.hpp"

#include <algorithm>
#include <bit>

namespace actimax {
namespace {

using Point = Landscape::Point;

class Searcher {
public:
    Searcher(Run& run, const PoolIndex& index)
        : run_(run), tuning_(run.tuning.search), index_(index), lattice_(index.lattice()),
          land_(run, index), lease_(run.memory, 4 * land_.point_bytes()), purse_(lattice_.budget()),
          is_fixed_(index.size()), slopes_(index.size()), next_sizes_(index.size()) {
        for (Listed listed = 0; listed < index.size(); ++listed) {
            next_sizes_[listed] = first_sizes_.emplace_back(land_.step_size(listed, 0));
        }
    }

    [[nodiscard]] const Point& point() const { return land_.point(); }

    void start_from(const Holding& holding) {
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            set_steps(listed, std::min(holding[listed], capacity(listed)));
        }
        mend();
    }

    /// Ends at the best plan that it has met.
    void wander(double work) {
        const double end = static_cast<double>(work_done()) + work;
        Point best = point();
        Point current = best;
        for (double idle = 0;
             idle < tuning_.idle_moves * index_.size() && static_cast<double>(work_done()) < end;
             ++idle) {
            run_.check();
            unsettle();
            mend();
            // A plan of few actions may have to get clearly worse before it gets better.
            const auto funded =
                static_cast<double>(index_.size() - std::ranges::count(current.holding, 0U));
            const double leeway = random_.unit() * best.value / (1 + funded * funded);
            if (point().value > (1 + tuning_.least_progress) * best.value) {
                idle = 0;
            }
            if (point().value > best.value) {
                best = point();
            }
            if (point().value > current.value - leeway) {
                current = point();
            } else {
                return_to(current);
            }
        }
        return_to(best);
    }

    void return_to(const Point& earlier) {
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            account(listed, earlier.holding[listed]);
        }
        land_.return_to(earlier);
    }

    [[nodiscard]] std::vector<Offer> in_order() const {
        std::vector<Offer> offers;
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            const double slope = land_.slope(listed) / price(listed);
            for (Steps step = 0; step < steps(listed); ++step) {
                offers.push_back({std::max(slope * land_.step_size(listed, step), 0.0), listed});
            }
        }
        std::sort(offers.rbegin(), offers.rend());
        return offers;
    }

    [[nodiscard]] std::uint64_t entry_count() const { return land_.rows().entry_count(); }

private:
    [[nodiscard]] std::uint64_t work_done() const { return land_.work() + scanned_; }
    [[nodiscard]] Steps steps(Listed listed) const { return point().holding[listed]; }
    [[nodiscard]] double price(Listed listed) const {
        return lattice_.prices()[index_.action(listed)];
    }
    [[nodiscard]] Steps capacity(Listed listed) const {
        return lattice_.capacity(index_.action(listed));
    }

    /// Before the action's steps change to `count`.
    void account(Listed listed, Steps count) {
        if (count != steps(listed)) {
            purse_.pay(-price(listed), steps(listed));
            purse_.pay(price(listed), count);
            next_sizes_[listed] =
                count == 0 ? first_sizes_[listed] : land_.step_size(listed, count);
        }
    }

    void set_steps(Listed listed, Steps count) {
        if (count != steps(listed)) {
            account(listed, count);
            land_.set_steps(listed, count);
        }
    }

    /// From 1 to `most`, with each power of two about as likely.
    Steps random_count(Steps most) {
        const std::uint64_t top = std::uint64_t{1} << random_.below(std::bit_width(most) + 1);
        return static_cast<Steps>(1 + random_.below(std::min<std::uint64_t>(top, most)));
    }

    /// What it has set, the next mending leaves alone if it can.
    void fix(Listed listed, Steps count) {
        set_steps(listed, count);
        is_fixed_[listed] = 1;
    }

    /// Seeds may be worth nothing without each other, so this funds some rows that overlap.
    void fund_a_cluster() {
        std::span<const DistinctRows::Row> rows = land_.rows().all();
        for (Steps left = random_count(tuning_.most_cluster_rows); left > 0; --left) {
            const std::span<const Entry> entries =
                index_.rows()[rows[random_.below(rows.size())].row];
            fund_both_sides(entries);
            rows = land_.rows().of(node_of(entries[random_.below(entries.size())]));
        }
    }

    void fund_both_sides(std::span<const Entry> entries) {
        const std::size_t first = random_.below(entries.size());
        for (std::size_t next = 0, sides = 0; next < entries.size() && sides != part_c; ++next) {
            const Entry entry = entries[(first + next) % entries.size()];
            const std::span<const Reach> reaches = index_.reaches(node_of(entry));
            if ((part_of(entry) & ~sides) != 0 && !reaches.empty()) {
                sides |= part_of(entry);
                const Listed listed = reaches[random_.below(reaches.size())].action;
                if (const Steps room = capacity(listed) - steps(listed);
                    room > 0 && is_fixed_[listed] == 0) {
                    fix(listed, steps(listed) + random_count(room));
                }
            }
        }
    }

    void starve_an_action() {
        std::vector<Listed> funded;
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            if (steps(listed) > 0) {
                funded.push_back(listed);
            }
        }
        if (!funded.empty()) {
            const Listed listed = funded[random_.below(funded.size())];
            fix(listed, random_.below(2) == 0 ? 0 : steps(listed) - random_count(steps(listed)));
        }
    }

    void unsettle() {
        Steps least_swing = 0;
        const std::uint64_t kind = random_.below(4);
        if (kind == 0 && !land_.rows().all().empty()) {
            fund_a_cluster();
        } else if (kind == 1) {
            starve_an_action();
        } else {
            least_swing = 1;
        }
        // Spending too much and then saving finds other plans than the opposite does.
        const auto plan_steps = static_cast<Steps>(
            std::min<double>(lattice_.budget() / lattice_.typical_price(), lattice_.steps()));
        const double swing =
            lattice_.typical_price() * (least_swing + random_count(plan_steps / 2 + 2) - 1);
        if (random_.below(2) == 0) {
            spend_down_to(purse_.left() - swing);
        } else {
            save_up_to(std::min(purse_.left() + swing, lattice_.budget()));
        }
    }

    void mend() {
        save_up_to(0);
        spend_down_to(0);
        std::ranges::fill(is_fixed_, 0);
        save_up_to(0);
        spend_down_to(0);
    }

    /// Changes the steps whose `offer` is the best, by the slopes as they now are,
    /// for a share of the money `distance`. Says whether any action `can_change`.
    template <typename Can, typename Rate, typename Change>
    bool change_best(double distance, Can can_change, Rate offer, Change change) {
        run_.check();
        land_.settle();
        scanned_ += index_.first_target(index_.size());
        offers_.clear();
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            if (is_fixed_[listed] == 0 && can_change(listed)) {
                slopes_[listed] = land_.slope(listed);
                offers_.push_back({offer(listed), listed});
            }
        }
        if (offers_.empty()) {
            return false;
        }
        const Listed first = std::max_element(offers_.begin(), offers_.end())->action;
        double left = tuning_.batch_share * distance;
        if (left <= price(first)) {
            change(first);
            return true;
        }
        std::make_heap(offers_.begin(), offers_.end());
        while (left > 0 && !offers_.empty()) {
            std::pop_heap(offers_.begin(), offers_.end());
            const Listed listed = offers_.back().action;
            offers_.pop_back();
            if (can_change(listed)) {
                change(listed);
                left -= price(listed);
            }
            if (can_change(listed)) {
                offers_.push_back({offer(listed), listed});
                std::push_heap(offers_.begin(), offers_.end());
            }
        }
        return true;
    }

    /// Until no step fits that would leave so much money.
    void spend_down_to(double left) {
        const auto can_take = [&](Listed listed) {
            return steps(listed) < capacity(listed) && purse_.left() - price(listed) >= left;
        };
        const auto offer = [&](Listed listed) {
            return slopes_[listed] * next_sizes_[listed] / price(listed);
        };
        const auto give = [&](Listed listed) { set_steps(listed, steps(listed) + 1); };
        while (purse_.left() - lattice_.least_price() >= left &&
               change_best(purse_.left() - left, can_take, offer, give)) {
        }
        land_.settle();
    }

    void save_up_to(double left) {
        const auto can_give = [&](Listed listed) {
            return steps(listed) > 0 && purse_.left() < left;
        };
        // Money beyond what is lacking is no reason to prefer a step.
        const auto offer = [&](Listed listed) {
            return -slopes_[listed] * land_.step_size(listed, steps(listed) - 1) /
                   std::min(price(listed), left - purse_.left());
        };
        const auto take = [&](Listed listed) { set_steps(listed, steps(listed) - 1); };
        while (purse_.left() < left && change_best(left - purse_.left(), can_give, offer, take)) {
        }
    }

    Run& run_;
    const Tuning::Search& tuning_;
    const PoolIndex& index_;
    const Lattice& lattice_;
    Landscape land_;
    Lease lease_;
    Purse purse_;
    std::vector<std::uint8_t> is_fixed_;
    std::vector<double> slopes_;
    std::vector<double> first_sizes_;
    std::vector<double> next_sizes_; ///< Of each action's next step.
    std::vector<Offer> offers_;
    Random random_{0}; ///< The pool depends on the caller's seed, so this need not.
    std::uint64_t scanned_ = 0;
};

} // namespace

std::vector<Offer> search_locally(Run& run, const PoolIndex& index, std::span<const Holding> starts,
                                  double work, double least_rise) {
    Searcher searcher(run, index);
    if (work < run.tuning.search.least_sweeps * static_cast<double>(searcher.entry_count())) {
        work = 0;
    }
    std::optional<Point> best;
    double to_beat = 0;
    for (const Holding& start : starts) {
        searcher.start_from(start);
        to_beat = best ? to_beat : (1 + least_rise) * searcher.point().value;
        searcher.wander(work / 2 / static_cast<double>(starts.size()));
        if (!best || searcher.point().value > best->value) {
            best = searcher.point();
        }
    }
    searcher.return_to(*best);
    searcher.wander(work / 2);
    return searcher.point().value > to_beat ? searcher.in_order() : std::vector<Offer>{};
}

} // namespace actimax
