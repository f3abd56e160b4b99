from inkd.service.main import main

main()
