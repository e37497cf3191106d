# What leapwave needs of deal.II.

foreach(feature MPI P4EST TRILINOS MUPARSER ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${feature}. "
                        "Rebuild it with -DDEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()

# Before 9.8, deal.II cannot be built without these packages and has no variable for them. Since
# then it may leave the variable of a missing Epetra unset.
if(DEAL_II_PACKAGE_VERSION VERSION_GREATER_EQUAL 9.8 AND NOT DEAL_II_TRILINOS_WITH_EPETRA)
  set(DEAL_II_TRILINOS_WITH_EPETRA OFF)
endif()
foreach(package Epetra ML)
  string(TOUPPER DEAL_II_TRILINOS_WITH_${package} variable)
  if(DEFINED ${variable} AND NOT ${variable})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} has a Trilinos without ${package}, which "
                        "leapwave's algebraic multigrid needs. Rebuild it on Trilinos 16 or older, "
                        "with -DTrilinos_ENABLE_Epetra=ON and -DTrilinos_ENABLE_ML=ON.")
  endif()
endforeach()
