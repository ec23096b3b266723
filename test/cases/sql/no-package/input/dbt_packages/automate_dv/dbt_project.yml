name: something_else
