"""Reading DWG, through ezdwg."""
