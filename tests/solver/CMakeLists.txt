isoproof_test(solver isoproof_solver)
