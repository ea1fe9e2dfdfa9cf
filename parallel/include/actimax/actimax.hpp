#pragma once

#include <actimax/control.hpp>
#include <actimax/error.hpp>
#include <actimax/graph.hpp>
#include <actimax/load.hpp>
#include <actimax/solve.hpp>
#include <actimax/strategy.hpp>
