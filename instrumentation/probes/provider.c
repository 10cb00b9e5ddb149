/* Has LTTng-UST generate the code that serialises each tracepoint. */
#define LTTNG_UST_TRACEPOINT_CREATE_PROBES
#include "probes/tracepoints.h"
