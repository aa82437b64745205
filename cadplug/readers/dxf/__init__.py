"""Reading DXF, through ezdxf."""
