#pragma once

namespace actimax::app {

class Session;

void run_solve(Session& session);
void run_evaluate(Session& session);
void run_compare(Session& session);
void run_scale(Session& session);
void run_rank(Session& session);
void run_info(Session& session);
void run_convert(Session& session);
void run_generate(Session& session);
void run_download(Session& session);

} // namespace actimax::app
