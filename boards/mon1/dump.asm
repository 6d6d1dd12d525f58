; For appendix 4: sends memory through ACIA a at 8N2, up to and including $FFFF, and then waits, which puts the RUN
; lamp out. The first address is at $FF01 and $FF02. From $FC00, that is the 1024 bytes which the bootstrap loads.

        cpu 6800
        output scode

DATA    = $F400
STATUS  = $F401
RAM     = $FC00
STACK   = $F0EF                 ; in the CPU card's RAM, for WAI to push on

        * = $FF00
        code

start   ldx #RAM
        lds #STACK
        ldab #$03               ; master reset
        stab STATUS
        ldab #$11               ; 8N2, with the clock divided by 16
        stab STATUS
.next   ldaa 0,x
.poll   ldab STATUS
        rorb
        rorb                    ; TDRE
        bcc .poll
        staa DATA
        inx
        bne .next
        wai

        * = $FFFE
        dw start
