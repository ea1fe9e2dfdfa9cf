#include "parallel/samples/probes.hpp"

#include "core/math/estimators.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// A probe's coverage starts at 1 - weight, which single precision must hold exactly.
constexpr std::size_t largest_weight = std::size_t{1} << 23U;

double coverage(std::span<const Entry> side, const SeedTable* guide, const Tuning::Probes& tuning) {
    if (guide == nullptr) {
        return tuning.guessed_coverage;
    }
    double covered = 0;
    for (const Entry entry : side) {
        if (guide->nodes().count(node_of(entry)) != 0) {
            covered = either(covered, *guide->chances(node_of(entry)));
        }
    }
    return std::max(covered, tuning.least_coverage);
}

} // namespace

Probes::Probes(Run& run, SampleSource& source, const Pool& pool, const SeedTable* guide, Bulk depth)
    : store_(std::make_unique<BatchStore>(run)), depth_(depth),
      work_per_bulk_(run.tuning.probes.work_per_bulk) {
    const Tuning::Probes& tuning = run.tuning.probes;
    const PhaseTimer timer(run.seconds.sample);
    // The pool's order is scattered, so the first of these are a fair sample of them all.
    const Array<Origin> chosen = choose(run, pool, guide);
    if (chosen.empty()) {
        return;
    }
    Pace pace{"sampling", depth};
    follow(source, chosen.slice(0, std::min(chosen.size(), tuning.fewest)), pace);
    const auto affordable = static_cast<std::size_t>(
        tuning.work_share * static_cast<double>(pool.pace().work) / pace.work_per_sample());
    const std::size_t weight = std::clamp<std::size_t>(
        chosen.size() / std::max(bulks_.size(), affordable), 1, largest_weight);
    const std::span<const Origin> followed = chosen.slice(0, chosen.size() / weight);
    follow(source, followed.subspan(bulks_.size()), pace);
    origins_.assign(followed.begin(), followed.end());
    weights_.assign(followed.size(), static_cast<std::uint32_t>(weight));

    const Bulk beginning = std::min(std::ranges::max(bulks_), depth) / tuning.beginning_divisor;
    if (4 * weight >= tuning.beginning_weight_divisor && beginning > pool.pace().quota) {
        Pace short_pace{"sampling", beginning};
        follow(source, followed, short_pace);
        bulks_.resize(followed.size());
        weights_.resize(2 * followed.size(), static_cast<std::uint32_t>(piece_count(
                                                 weight, tuning.beginning_weight_divisor)));
    }
}

Array<Probes::Origin> Probes::choose(Run& run, const Pool& pool, const SeedTable* guide) {
    std::vector<std::vector<Origin>> pieces(piece_count(pool.batches().size(), batch_grain));
    const Lease lease(run.memory, 2 * pool.clipped_side_count() * sizeof(Origin));
    run.workers.for_ranges(pool.batches().size(), batch_grain, [&](Range range) {
        run.check();
        for (std::size_t batch = range.first; batch < range.last; ++batch) {
            const Pool::ClippedSides& clips = pool.clipped_sides()[batch];
            for (const auto [side, row] : clips.sides()) {
                // The row holds the other side, and is empty only if there is none or it is
                // clipped.
                const std::span<const Entry> other = pool.batches()[batch][row];
                const Luck luck = pool.luck(clips.first_sample + side / 2);
                const double chance = other.empty() ? 1 : coverage(other, guide, run.tuning.probes);
                if (luck.of_following(side % 2) < chance) {
                    pieces[range.piece].push_back({luck, static_cast<std::uint32_t>(batch), side,
                                                   row, static_cast<float>(chance)});
                }
            }
        }
    });
    std::vector<std::size_t> firsts{0};
    for (const std::vector<Origin>& piece : pieces) {
        firsts.push_back(firsts.back() + piece.size());
    }
    Array<Origin> chosen(run.memory, firsts.back());
    run.workers.for_each(pieces.size(), [&](std::size_t piece) {
        std::ranges::copy(pieces[piece], chosen.data() + firsts[piece]);
    });
    return chosen;
}

void Probes::follow(SampleSource& source, std::span<const Origin> sides, Pace& pace) {
    const auto deal = [&](std::uint64_t first, std::span<Luck> samples) {
        std::ranges::transform(sides.subspan(first, samples.size()), samples.begin(),
                               &Origin::luck);
    };
    const std::size_t known = bulks_.size();
    bulks_.resize(known + sides.size());
    const auto walk = [&](Walker& walker, std::uint64_t first) {
        for (SideId sample = 0; sample < walker.sample_count(); ++sample) {
            walker.open(2 * sample + sides[first + sample].side % 2);
        }
        walker.finish();
        for (SideId sample = 0; sample < walker.sample_count(); ++sample) {
            bulks_[known + first + sample] =
                walker.bulk(2 * sample + sides[first + sample].side % 2);
        }
        return store_->store(walker, Keep::all_as_one);
    };
    for (const Batch& batch : source.walk(sides.size(), deal, pace, walk)) {
        batches_.push_back(batch);
        firsts_.push_back(firsts_.back() + batch.size);
        entry_count_ += batch.all_entries().size();
    }
    store_->rest();
}

std::span<const Entry> Probes::row(std::size_t probe) const {
    const auto first = std::ranges::upper_bound(firsts_, probe) - 1;
    return batches_[first - firsts_.begin()][probe - *first];
}

std::vector<Probes::Sample> Probes::samples(const Pool& pool, std::size_t most) const {
    const std::size_t used = std::min(origins_.size(), most);
    std::vector<Sample> found;
    double flooded = 0;
    for (std::size_t probe = 0; probe < used; ++probe) {
        const auto [luck, batch, side, place, chance] = origins_[probe];
        const std::span<const Entry> other = pool.batches()[batch][place];
        if (!other.empty()) {
            found.push_back({probe, other, probe,
                             weights_[0] / double{chance} * static_cast<double>(origins_.size()) /
                                 static_cast<double>(used)});
        } else if (pool.sides_per_sample() == 1 || (side % 2 == 1 && probe > 0)) {
            // Both sides of a flooded sample are probed, one after the other.
            found.push_back({probe + 1 - pool.sides_per_sample(), other, probe, 0});
            ++flooded;
        }
    }
    for (Sample& sample : found) {
        if (sample.other.empty()) {
            sample.weight = static_cast<double>(pool.flooded()) / flooded;
        }
    }
    return found;
}

double Probes::work_under(const Pool& pool, Bulk quota) const {
    const auto used = static_cast<double>(pool.pace().quota);
    double more = 0;
    for (const Bulk bulk : bulks_) {
        // A probe that was ended by the depth may go on for ever.
        more += static_cast<double>(bulk > depth_ ? quota : std::min(bulk, quota)) - used;
    }
    const double now = pool.pace().work_per_sample();
    const double change = work_per_bulk_ * pool.clipped_rate() * more /
                          static_cast<double>(std::max<std::size_t>(bulks_.size(), 1));
    return std::max(now + change, now * std::min(1.0, static_cast<double>(quota) / used));
}

} // namespace actimax
