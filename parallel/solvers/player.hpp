#pragma once

#include "parallel/bounds/tuned_ceiling.hpp"
#include "parallel/solvers/next_epoch.hpp"
#include "parallel/solvers/scoreboard.hpp"

namespace actimax {

/// What it takes to draw one sample under the first quota, and for greedy to search it.
double first_sample_work(SampleSource& source, const Lattice& lattice, const Tuning& tuning);

/// Carries out the certified method's epochs, and posts their results on the board.
class Player {
public:
    Player(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board);

    /// Grows the pool, probes it, runs greedy and validates the plans.
    Observed play(const Epoch& epoch);

    /// Tunes a ceiling for the epoch that has just been played, and looks for a better plan where
    /// that leaves room for one.
    void prove(const Proof& proof, Observed& seen);

    /// Frees all that it holds. It must follow an epoch that a limit has interrupted.
    void forget();

private:
    void draw(const Epoch& epoch);
    void search(const Epoch& epoch);
    double validate(const Epoch& epoch);
    void search_further(std::span<const Favourite> favourites, Observed& seen);
    void judge_sieve(double blame, Observed& seen);
    void forget_pool();

    Run& run_;
    const Problem& problem_;
    SampleSource& source_;
    Scoreboard& board_;
    RunValidator runs_;
    std::optional<Selector> selector_;
    std::optional<Pool> pool_;
    double sampling_seconds_ = 0; ///< Of the whole pool.
    double sieve_level_ = 0;      ///< For the next samples.
    double sieved_at_ = 0;        ///< The highest level in the pool.
    bool is_oversieved_ = false;
    Probes probes_;
    Selection selection_;
    StepList bettered_; ///< The last plan that local search has found.
};

} // namespace actimax
