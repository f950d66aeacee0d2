// SPDX-License-Identifier: GPL-2.0-only
/* Keeps the stages' timers, all together, from taking a CPU away altogether. */

#include <linux/minmax.h>
#include <linux/percpu.h>

#include "budget.h"

/* After working for seven parts of time, the timers rest for one. */
#define WORK_PARTS	7
/* What an idle spell can save up, to catch up with after a late interrupt. */
#define CREDIT_NS	100000
/* A timer that is later than this has waited for something other than its own interrupt. */
#define MAX_ENTRY_NS	5000
/* Any shorter, and the timer is due again before its interrupt has ended. */
#define MIN_REST_NS	2000

static DEFINE_PER_CPU(u64, paid_until_ns);

/*
 * Charges a callback to this CPU, and returns the earliest time for the next.
 *
 * A callback cannot time the interrupt around it, which on a slow CPU is most of
 * the cost. But the way in shows as lateness, and the way out is about as long.
 */
u64 cia402_budget_spend(u64 due_ns, u64 began_ns, u64 ended_ns)
{
	u32 entry_ns = clamp_t(s64, began_ns - due_ns, 0, MAX_ENTRY_NS);
	u32 cost_ns = min_t(u64, ended_ns - began_ns, CREDIT_NS) + 2 * entry_ns;
	u64 *paid = this_cpu_ptr(&paid_until_ns);

	*paid = max(*paid, began_ns - CREDIT_NS) + cost_ns + cost_ns / WORK_PARTS;
	return max(*paid, ended_ns + MIN_REST_NS);
}
