# fork_server.py parses this project, which has each kind of file that the tests use.
name: warm_up
profile: warm_up
on-run-start: [select 1]
