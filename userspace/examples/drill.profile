# SPDX-License-Identifier: GPL-2.0-only
# A drill on a 5 mm lead screw: fast to the work, slowly through it, and back.
# Output 1 is the spindle, output 4 the coolant.
#
#     cia402-profile run --profile 0 --once drill.profile

UNIT 5 mm
VARIABLE V00 = 52 mm        # the depth; a host can change it over the serial line

PROFILE 0
        SETACCEL   3000
        SETDECEL   3000
        SETMAXSPD  600
        SETOUT     1
        MOVETOPOS  V00
        WAITPOS    16 mm    # that much is left
        SETOUT     4
        SETMAXSPD  120
        WAITPOS    0
        WAITDELAY  100
        SETMAXSPD  600
        MOVETOPOS  0
        WAITPOS    30 mm
        CLROUT     1; 4
        END
