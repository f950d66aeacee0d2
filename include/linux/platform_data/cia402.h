/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _LINUX_PLATFORM_DATA_CIA402_H
#define _LINUX_PLATFORM_DATA_CIA402_H

struct pwm_device;

/**
 * struct cia402_platform_data - PWMs of a board that is described by a module
 * @current_pwm: a step/dir stage's current reference
 * @phase_pwms: a two-phase stage's, for A and B; or a three-phase stage's, for U, V and W
 *
 * A software node cannot refer to a PWM and pwm_add_table() is not exported, so
 * such a board requests its PWMs itself and lends them to the axis for as long
 * as the platform device exists. Each has its period in its args. Everything else
 * comes from device properties.
 */
struct cia402_platform_data {
	struct pwm_device *current_pwm;
	struct pwm_device *phase_pwms[3];
};

#endif
