package budget

import (
	"os"
	"syscall"
	"unsafe"
)

// preferHugePages spares large tables, which are read at random, most page faults and TLB misses.
func preferHugePages(memory []byte) {
	misaligned := -uintptr(unsafe.Pointer(unsafe.SliceData(memory))) % uintptr(os.Getpagesize())
	// It is only advice, and the kernel may decline.
	_ = syscall.Madvise(memory[misaligned:], syscall.MADV_HUGEPAGE)
}
