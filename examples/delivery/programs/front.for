C     A washer from the front: two circles about the origin.
C     CIRCLE stands for the receiver's drawing interface.
      SUBROUTINE F0_2FDEMO_FRONT(BORE,
     &                           OUTER)
      DOUBLE PRECISION BORE, OUTER, SIZES(2)
      INTEGER I
      SIZES(1) = BORE
      SIZES(2) = OUTER
      DO 10 I = 1, 2
         CALL RING(SIZES(I))
   10 CONTINUE
      END

      SUBROUTINE RING(WIDTH)
      DOUBLE PRECISION WIDTH
      CALL CIRCLE(0.0D0, 0.0D0, WIDTH / 2)
      END
