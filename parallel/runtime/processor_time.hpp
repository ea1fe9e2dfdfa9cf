#pragma once

// Clocks that stand still while the system runs other work.

namespace actimax {

/// Of the calling thread. Cheap enough to read for each piece of a loop.
double thread_seconds();

/// Of all the process's threads.
double process_seconds();

} // namespace actimax
