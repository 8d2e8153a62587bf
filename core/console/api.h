/* The handlers of the API that answer at once. docs/openapi.yaml says what each does. */
#ifndef IMSRIG_CONSOLE_API_H
#define IMSRIG_CONSOLE_API_H

#include "core/console/call.h"

void api_describe(struct call *call);
void api_bench(struct call *call);
void api_cases(struct call *call);
void api_events(struct call *call);
void api_registrations(struct call *call);
void api_devices(struct call *call);
void api_device(struct call *call);
void api_current_case(struct call *call);
void api_answer(struct call *call);
void api_network_action(struct call *call);
void api_runs(struct call *call);
void api_start(struct call *call);
void api_run(struct call *call);
void api_stop(struct call *call);
void api_verdicts(struct call *call);

/* NULL once it has refused the request with that status. */
struct subscriber *api_find_device(struct call *call, const char *name, int status);

#endif
