auth: {users: users.htpasswd, admins: [ann], share_key: a key for this fixture and nothing else}
limits: {share_lifetime: 876000h}
