/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_BUDGET_H
#define CIA402_BUDGET_H

#include <linux/types.h>

u64 cia402_budget_spend(u64 due_ns, u64 began_ns, u64 ended_ns);

#endif
