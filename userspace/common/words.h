/* SPDX-License-Identifier: GPL-2.0-only */
/* The bits of the control word, the status word and digital_inputs; and the modes. */
#ifndef COMMON_WORDS_H
#define COMMON_WORDS_H

#define CW_START		0x0010
#define CW_IMMEDIATELY		0x0020
#define CW_RELATIVE		0x0040
#define CW_FAULT_RESET		0x0080
#define CW_HALT			0x0100

#define SW_FAULT		0x0008
#define SW_BUS_IN_RANGE		0x0010
#define SW_REACHED		0x0400
#define SW_LIMIT		0x0800
#define SW_MODE_BIT		0x1000
#define SW_ERROR		0x2000

#define INPUT_NEGATIVE_LIMIT	0x1
#define INPUT_POSITIVE_LIMIT	0x2
#define INPUT_HOME		0x4

enum mode {
	MODE_NONE,
	MODE_PP,
	MODE_VL,
	MODE_PV,
	MODE_TQ,
	MODE_HOMING = 6,
	MODE_CSP = 8,
	MODE_CSV,
	MODE_CST,
};

#endif
