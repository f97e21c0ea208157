from .page import climate_page as climate_page
