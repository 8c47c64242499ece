! A washer from the right: a rectangle about the origin.
! BOX stands for the receiver's drawing interface.
subroutine F0_2FDEMO_RIGHT(outer, thickness)
  implicit none
  double precision, intent(in) :: outer, thickness
  call box(-thickness / 2, -outer / 2, &
           thickness / 2, outer / 2)
end subroutine
