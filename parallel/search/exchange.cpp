#include "parallel/search/exchange.hpp"

#include "parallel/search/slopes.hpp"

#include <algorithm>

namespace actimax {
namespace {

struct Found {
    Holding holding;
    double value;
};

class Trader {
public:
    Trader(Run& run, const PoolIndex& index)
        : index_(index), lattice_(index.lattice()), tuning_(run.tuning.exchanges),
          slopes_(run, index) {}

    /// Starts from `steps` on every action, and drops those that the others miss the least until
    /// the budget pays for the rest (Asahiro, Iwama, Tamaki and Tokuyama 2000).
    Holding peel(Steps steps) {
        Holding holding(index_.size());
        std::vector<Offer> kept;
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            holding[listed] = std::min(steps, capacity(listed));
            if (holding[listed] > 0) {
                kept.push_back({0, listed});
            }
        }
        for (double cost = cost_of(holding); cost > lattice_.budget() && !kept.empty();) {
            slopes_.measure(holding);
            for (Offer& offer : kept) {
                offer.gain = slopes_.offer(offer.action, 0, holding[offer.action]);
            }
            const auto stay =
                static_cast<std::size_t>(tuning_.peeled_to * static_cast<double>(kept.size()));
            const auto leaving = kept.begin() + static_cast<std::ptrdiff_t>(stay);
            const auto better = [](Offer left, Offer right) { return right < left; };
            std::nth_element(kept.begin(), leaving, kept.end(), better);
            std::sort(leaving, kept.end(), better);
            for (; kept.size() > stay && cost > lattice_.budget(); kept.pop_back()) {
                cost -= price(kept.back().action) * std::exchange(holding[kept.back().action], 0);
            }
        }
        return holding;
    }

    Found climb(Holding start) {
        Found best{std::move(start), 0};
        best.value = slopes_.measure(best.holding);
        double stride = lattice_.budget();
        for (unsigned pass = 0; pass < tuning_.most_passes; ++pass) {
            Holding next = best.holding;
            const double moved = exchange(next, stride);
            if (moved == 0) {
                break;
            }
            const double value = slopes_.measure(next);
            if (value > best.value) {
                const double before = std::exchange(best, {std::move(next), value}).value;
                if (value < (1 + tuning_.least_progress) * before) {
                    break;
                }
            } else if (moved < 2 * lattice_.least_price()) {
                break;
            } else {
                stride = tuning_.retreat * moved;
                slopes_.measure(best.holding);
            }
        }
        return best;
    }

    std::vector<Offer> in_order(const Holding& holding) {
        slopes_.measure(holding);
        std::vector<Offer> steps;
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            for (Steps step = 0; step < holding[listed]; ++step) {
                steps.push_back({slopes_.offer(listed, step, step + 1), listed});
            }
        }
        std::sort(steps.rbegin(), steps.rend());
        return steps;
    }

private:
    [[nodiscard]] double price(Listed listed) const {
        return lattice_.prices()[index_.action(listed)];
    }
    [[nodiscard]] Steps capacity(Listed listed) const {
        return lattice_.capacity(index_.action(listed));
    }

    [[nodiscard]] double cost_of(const Holding& holding) const {
        double cost = 0;
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            cost += price(listed) * holding[listed];
        }
        return cost;
    }

    /// Gives up the steps that offer the least for those that offer more, until about `stride` has
    /// been spent anew. Returns how much has.
    double exchange(Holding& holding, double stride) const {
        // The offers of the last steps are negated, so that the least comes first.
        std::vector<Offer> nexts;
        std::vector<Offer> lasts;
        const auto note_next = [&](Listed listed) {
            if (holding[listed] < capacity(listed)) {
                nexts.push_back(
                    {slopes_.offer(listed, holding[listed], holding[listed] + 1), listed});
                std::push_heap(nexts.begin(), nexts.end());
            }
        };
        const auto note_last = [&](Listed listed) {
            if (holding[listed] > 0) {
                lasts.push_back(
                    {-slopes_.offer(listed, holding[listed] - 1, holding[listed]), listed});
                std::push_heap(lasts.begin(), lasts.end());
            }
        };
        const auto take_top = [](std::vector<Offer>& heap) {
            std::pop_heap(heap.begin(), heap.end());
            const Listed listed = heap.back().action;
            heap.pop_back();
            return listed;
        };
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            note_next(listed);
            note_last(listed);
        }
        double left = Purse(lattice_.budget()).left() - cost_of(holding);
        double moved = 0;
        while (moved < stride && !nexts.empty() && nexts.front().gain > 0) {
            const Offer wanted = nexts.front();
            if (price(wanted.action) <= left) {
                ++holding[take_top(nexts)];
                left -= price(wanted.action);
                moved += price(wanted.action);
                note_next(wanted.action);
            } else if (!lasts.empty() && -lasts.front().gain < wanted.gain) {
                const Listed listed = take_top(lasts);
                --holding[listed];
                left += price(listed);
                note_last(listed);
            } else {
                take_top(nexts);
                if (!lattice_.is_priced()) {
                    break;
                }
            }
        }
        return moved;
    }

    const PoolIndex& index_;
    const Lattice& lattice_;
    const Tuning::Exchanges& tuning_;
    Slopes slopes_;
};

} // namespace

std::vector<Offer> exchange_steps(const PlanState& greedy) {
    const PoolIndex& index = greedy.index();
    const Tuning::Exchanges& tuning = greedy.run().tuning.exchanges;
    const double of_samples = greedy.values(Quantity::activity).sum;
    const double value = of_samples + greedy.probe_gain();
    const double of_pairs = of_samples - greedy.values(Quantity::lower).sum;
    if (greedy.steps().empty() ||
        of_pairs <
            tuning.least_pair_share * (value + static_cast<double>(index.pool().flooded()))) {
        return {};
    }
    Holding own(index.size());
    std::size_t funded = 0;
    for (const ActionId action : greedy.steps()) {
        if (const std::optional<Listed> listed = index.find(action)) {
            funded += own[*listed]++ == 0 ? 1 : 0;
        }
    }
    Trader trader(greedy.run(), index);
    const Found near = trader.climb(own);
    const auto usual_steps =
        static_cast<Steps>(piece_count(greedy.steps().size(), std::max<std::size_t>(funded, 1)));
    const Found far = trader.climb(trader.peel(usual_steps));
    const Found& best = far.value > near.value ? far : near;
    return best.value > (1 + tuning.least_progress) * value ? trader.in_order(best.holding)
                                                            : std::vector<Offer>{};
}

} // namespace actimax
