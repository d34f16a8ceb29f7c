// Stands in for the functions of libraries that are loaded on first use, on x86-64.
// Each stub jumps through its LazyFunction, which leads to first_call until it is resolved.

.macro library file
    .section .rodata
1:  .asciz "\file"
.endm

.macro stub name
    .section .rodata
2:  .asciz "\name"
    .data
    .balign 8
3:  .quad first_call, 1b, 2b
    .text
    .globl \name
    .hidden \name
    .type \name, @function
\name:
    lea 3b(%rip), %r11
    jmp *(%r11)
.endm

// Keeps every register that may hold an argument. The stack stays aligned to 16 bytes.
    .text
first_call:
    .irp register, rax, rdi, rsi, rdx, rcx, r8, r9
    push %\register
    .endr
    sub $128, %rsp
    .irp i, 0, 1, 2, 3, 4, 5, 6, 7
    movups %xmm\i, 16 * \i(%rsp)
    .endr
    mov %r11, %rdi
    call lazy_resolve@PLT
    mov %rax, %r11
    .irp i, 0, 1, 2, 3, 4, 5, 6, 7
    movups 16 * \i(%rsp), %xmm\i
    .endr
    add $128, %rsp
    .irp register, r9, r8, rcx, rdx, rsi, rdi, rax
    pop %\register
    .endr
    jmp *%r11

#include "stub_list.h"

    .section .note.GNU-stack, "", @progbits
