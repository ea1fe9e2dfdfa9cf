#pragma once

#include "parallel/runtime/run.hpp"

namespace actimax {

/// A run's workers, for code that knows nothing of its limits: they are checked before each piece.
class WatchedLoops final : public Loops {
public:
    explicit WatchedLoops(Run& run) : run_(run) {}

    void for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) override {
        run_.workers.for_each(pieces, [&](std::size_t piece) {
            run_.check();
            body(piece);
        });
    }

    /// Lets a temporary serve one call.
    Loops& loops() { return *this; }

private:
    Run& run_;
};

} // namespace actimax
