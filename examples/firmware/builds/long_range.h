/* Example Radio FM-30: a build with more drive, for longer range. */
#define PA_DRIVE 225 /* of 255 */
