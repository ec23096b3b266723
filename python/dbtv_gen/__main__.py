from dbtv_gen import main

main()
