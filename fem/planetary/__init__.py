"""All the meshes of a planetary stage, solved together."""
