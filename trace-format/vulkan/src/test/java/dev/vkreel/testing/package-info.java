/** What the tests of every module share: real drivers, outside programs, a display and picture comparison. */
package dev.vkreel.testing;
