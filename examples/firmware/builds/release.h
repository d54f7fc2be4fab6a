/* Example Radio FM-30: the released build. */
#define PA_DRIVE 160 /* of 255 */
