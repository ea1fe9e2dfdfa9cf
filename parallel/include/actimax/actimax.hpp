#pragma once

#include <actimax/campaign.hpp>
#include <actimax/control.hpp>
#include <actimax/convert.hpp>
#include <actimax/error.hpp>
#include <actimax/graph.hpp>
#include <actimax/load.hpp>
#include <actimax/message.hpp>
#include <actimax/rank.hpp>
#include <actimax/solve.hpp>
#include <actimax/strategy.hpp>
#include <actimax/study.hpp>
#include <actimax/tables.hpp>
