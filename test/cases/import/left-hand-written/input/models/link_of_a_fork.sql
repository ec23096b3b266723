{{ automate_dv.eff_link(src_pk="HK", source_model="raw") }}
