@ Code without lines, as in a library that was built without -g.
        .file "library.s"
        .syntax unified
        .thumb
        .text

@ Calls r0 with r1.
        .global apply
        .type apply, %function
apply:  push {r4, lr}
        mov r2, r0
        mov r0, r1
        blx r2
        pop {r4, pc}
        .size apply, . - apply

@ Just enough of setjmp and longjmp.
        .global setjmp
        .type setjmp, %function
setjmp: mov r12, sp
        stm r0, {r4-r12, lr}
        movs r0, #0
        bx lr
        .size setjmp, . - setjmp

        .global longjmp
        .type longjmp, %function
longjmp:
        ldm r0, {r4-r12, lr}
        mov sp, r12
        mov r0, r1
        bx lr
        .size longjmp, . - longjmp
