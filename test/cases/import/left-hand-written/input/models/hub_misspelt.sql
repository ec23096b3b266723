{{ automate_dv.hub(src_pk="HK",
    src_extra_column="NOTE",
    src_nk="ID", src_ldts="LDTS", src_source="RSRC", source_model="raw") }}
